#ifndef SPLACE_ADAPTER_H
#define SPLACE_ADAPTER_H

#include <stdbool.h>

/* Whether this process's variables, or the node's own files, already say which adapters to use. The planner looks at
 * its own host, which a task prolog and the nodes' /etc do not show on.
 */
bool adapter_is_chosen(void);

#endif
