/* The scalars of a YAML or JSON file that a run wrote, of any size, without building its tree. */
#ifndef HOST_CONFIG_LEAVES_H
#define HOST_CONFIG_LEAVES_H

/* `key` is the dotted path, or NULL inside a list. */
typedef void (*LeafSink)(void *context, const char *key, const char *value);

/* Goes as far as the file can be read. */
void visit_leaves(const char *folder, const char *name, LeafSink sink, void *context);

#endif
