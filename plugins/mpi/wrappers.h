/* All that the generated wrappers need. */
#ifndef SPLACE_WRAPPERS_H
#define SPLACE_WRAPPERS_H

#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include "core/callbacks.h"
#include "core/linkage.h"
#include "core/runtime.h"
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
