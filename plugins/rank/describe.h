#ifndef SPLACE_DESCRIBE_H
#define SPLACE_DESCRIBE_H

/* Prints one line with the CPUs and GPUs that this process was granted, and a hash that nodes of one kind share. */
void node_describe(const char *name);

#endif
