/* Fuzzes the source plugin that it is linked with. */
#include "input.h"

#include <scree/record.h>

static bool add(ScreeSink *sink, const ScreeParticle *particle, const char *file, long line) {
    (void)sink;
    require(file != NULL && line >= 0 && particle->id >= SCREE_NO_ID);
    require(particle->stuck == NULL || strlen(particle->stuck) > 0);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input;
    input_open(&input, data, size);
    /* The length picks the options, so that any real file is a seed as it stands. */
    const ScreeReading readings[] = {
        {sizeof(ScreeReading), NULL, 0, -1, NAN, 1, 1, NULL},
        {sizeof(ScreeReading), NULL, ',', 1, 0.5, 1, 1, NULL},
        {sizeof(ScreeReading), "id x y z - radius", 0, 0, NAN, 1, 1, NULL},
    };
    ScreeSink sink = {.size = sizeof sink, .add = add};
    sink.reading = size % 5 == 4 ? NULL : &readings[size % 5 % 3];
    ScreeReader reader = {input.path, &input.host};
    input_close(&input, ((const ScreeSource *)scree_plugin.table)->produce(&reader, &sink));
    return 0;
}
