/* Fuzzes a config's whole way: YAML, overrides, and the built-in plugins' tables. */
#include "input.h"

#include "setup/setup.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    require(text != NULL);
    memcpy(text, data, size);
    /* A config may name files and plugin folders; without a slash they are in the work folder. */
    for (size_t i = 0; i < size; i++) {
        text[i] = (char)(text[i] == '/' || text[i] == '\\' ? '_' : text[i]);
    }
    const char *setting = text + strlen(text);
    setting += setting < text + size; /* what follows a zero byte is a --set */
    Error error = {0};
    Setup *setup =
        setup_load_text("fuzz.yaml", text, strlen(text), &setting, *setting != '\0', &error);
    require((setup == NULL) == (error.status != STATUS_DONE));
    setup_free(setup);
    free(text);
    return 0;
}
