#ifndef SPLACE_DESCRIBE_H
#define SPLACE_DESCRIBE_H

/* A hash that nodes with the same cores, caches, devices and live ports share. */
const char *node_kind(void);

/* Prints one line with the node's name and kind, and the CPUs and GPUs that this process was granted. */
void node_describe(const char *name);

#endif
