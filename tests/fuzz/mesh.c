/* Fuzzes the mesh wall's readers and the tree that it builds from them. */
#include "input.h"

#include <scree/wall.h>

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input;
    input_open(&input, data, size);
    char *self = calloc(1, scree_plugin.instance_size);
    require(self != NULL);
    for (const ScreeParam *param = scree_plugin.params; param->name != NULL; param++) {
        if (param->type == SCREE_PATH) {
            *(const char **)(self + param->offset) = input.path;
        } else if (strcmp(param->name, "scale") == 0) {
            *(double *)(self + param->offset) = 1;
        }
    }
    bool read = scree_plugin.init(self, &input.host);
    if (read) {
        const ScreeWall *wall = scree_plugin.table;
        require(scree_is_finite(wall->nearest(self, scree_vec(0.3, 0.2, 0.1))));
    }
    scree_plugin.destroy(self);
    free(self);
    input_close(&input, read);
    return 0;
}
