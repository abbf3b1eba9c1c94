#ifndef SPLACE_DECODE_H
#define SPLACE_DECODE_H

#include <mpi.h>

#include "pack/layout.h"

/* Returns NULL if the type has a constructor that we do not know, is nested too deeply, or has another size or other
 * bounds by the library's account than by ours. If memory runs out the layout is spoilt.
 */
struct layout *type_decode(MPI_Datatype type);

#endif
