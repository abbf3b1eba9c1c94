#ifndef SPLACE_TRUST_H
#define SPLACE_TRUST_H

#include <stdbool.h>

/* Whether anyone but root, this user and the account "owner", which may be NULL, could replace the file at this
 * absolute path. A file that is missing is not exposed, unless another user could add it.
 */
bool path_is_exposed(const char *path, const char *owner);

#endif
