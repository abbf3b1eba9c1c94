/* Whether a persistent neighbourhood collective goes by puts. */
#ifndef SPLACE_ONE_SIDED_CHOICE_H
#define SPLACE_ONE_SIDED_CHOICE_H

#include "schedule/neighbourhood.h"

/* That any rank receives in one call. A window takes twice that, often of shared memory, which cannot be refused. */
enum { MOST_ONE_SIDED_BYTES = 4 << 20 };

struct persistent_call {
    const struct neighbourhood *neighbourhood;
    enum collective collective;
    const struct request *request;
    /* What runs otherwise: the library's call, or else this schedule, or else the direct one. */
    bool rival_is_library;
    const struct schedule *rival;
    /* As for values_deduplicate, or NULL. */
    const long long *indices;
};

/* Collective. Makes the request and returns true, or returns false in all ranks. If puts were forced, "cause" then
 * says why not.
 */
bool one_sided_serve(const struct persistent_call *call, const char **cause);

#endif
