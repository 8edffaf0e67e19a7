#include "loader/properties.h"

int properties_find(const Properties *properties, const char *name) {
    int index = (int)properties->names.count - 1;
    while (index >= 0 && strcmp(properties->names.items[index], name) != 0) {
        index--;
    }
    return index;
}

int properties_register(Properties *properties, const char *name, double fallback) {
    if (properties_find(properties, name) < 0 && !properties->is_closed) {
        *ARRAY_PUSH(properties->names) = copy_text(name);
        *ARRAY_PUSH(properties->fallbacks) = fallback;
    }
    return properties_find(properties, name);
}

void properties_free(Properties *properties) {
    for (size_t i = 0; i < properties->names.count; i++) {
        free(properties->names.items[i]);
    }
    free((void *)properties->names.items);
    free(properties->fallbacks.items);
}
