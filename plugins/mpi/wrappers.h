/* All that the generated wrappers need. */
#ifndef SPLACE_WRAPPERS_H
#define SPLACE_WRAPPERS_H

#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

/* Open MPI's header hides these calls of MPI 1, but its library has them, and older programs and Fortran use them. */
#if defined(OPEN_MPI) && OMPI_OMIT_MPI1_COMPAT_DECLS
#undef MPI_Errhandler_create
#undef MPI_Errhandler_get
#undef MPI_Errhandler_set
int MPI_Errhandler_create(MPI_Comm_errhandler_function *function, MPI_Errhandler *handler);
int PMPI_Errhandler_create(MPI_Comm_errhandler_function *function, MPI_Errhandler *handler);
int MPI_Errhandler_get(MPI_Comm comm, MPI_Errhandler *handler);
int PMPI_Errhandler_get(MPI_Comm comm, MPI_Errhandler *handler);
int MPI_Errhandler_set(MPI_Comm comm, MPI_Errhandler handler);
int PMPI_Errhandler_set(MPI_Comm comm, MPI_Errhandler handler);
#endif

#include "core/callbacks.h"
#include "core/linkage.h"
#include "core/runtime.h"
#include "core/scope.h"
#include "core/world.h"
#include "pack/pack.h"
#include "record/checkpoint.h"
#include "record/collectives.h"
#include "record/counter.h"
#include "record/requests.h"
#include "record/section.h"
#include "record/structure.h"
#include "record/timing.h"
#include "reorder/move.h"
#include "reorder/reorder.h"
#include "schedule/dense.h"
#include "schedule/neighbourhood.h"
#include "schedule/progress.h"
#include "schedule/reduction.h"
#include "trace/trace.h"

/* The alias is ours for certain, whereas another tool may have taken MPI's name. */
#define EXPORT(name, wrapper) extern __typeof__(wrapper) name __attribute__((alias(#wrapper), visibility("default")))

#endif
