/* The codes of the summary. docs/runtime-files.md states their fields, and src/libsplace/files/summary-wording.ts words
 * them. Stored summaries hold them, so a code never changes its meaning.
 */
#ifndef SPLACE_CODES_H
#define SPLACE_CODES_H

#define EVENT_RAN "ran"
#define EVENT_LEFT "left"
#define EVENT_PACKED "packed"
#define EVENT_NOT_PACKED "not-packed"
#define EVENT_TIMED "timed"
#define EVENT_GRID_TILED "grid-tiled"
#define EVENT_GRID_KEPT "grid-kept"
#define EVENT_GRAPH_REORDERED "graph-reordered"
#define EVENT_GRAPH_KEPT "graph-kept"
#define EVENT_RENUMBERED "renumbered"
#define EVENT_UNSERVED "unserved"
#define EVENT_PLAN_DROPPED "plan-dropped"
#define EVENT_NOT_RENUMBERED "not-renumbered"
#define EVENT_NOT_SCHEDULED "not-scheduled"
#define EVENT_PROFILE_PARTIAL "profile-partial"
#define EVENT_PROFILE_UNWRITABLE "profile-unwritable"
#define EVENT_PROFILE_STOPPED "profile-stopped"
#define EVENT_PROFILE_CROWDED "profile-crowded"
#define EVENT_TRACE_UNWRITABLE "trace-unwritable"
#define EVENT_TRACE_WRITTEN "trace-written"
#define EVENT_TRACE_CUT "trace-cut"
#define EVENT_TRACE_FOREIGN "trace-foreign"
#define EVENT_BAD_TRACE_EVENTS "bad-trace-events"
#define EVENT_BAD_RECORD_SECTION "bad-record-section"

/* What is packed, besides the data of MPI_Pack and MPI_Unpack. */
#define SUBJECT_SEND "send"
#define SUBJECT_BLOCK "block"

/* Why a call was left to the library, or ran a schedule other than the best. */
#define CAUSE_UNPLANNED_COMMUNICATOR "unplanned-communicator"
#define CAUSE_UNPLANNED_COLLECTIVE "unplanned-collective"
#define CAUSE_SIZES_UNKNOWN "sizes-unknown"
#define CAUSE_NOT_CHEAPER "not-cheaper"
#define CAUSE_RELAY_UNSAFE "relay-unsafe"
#define CAUSE_NONBLOCKING_IN_PLACE "nonblocking-in-place"
#define CAUSE_NEW_COMMUNICATOR "new-communicator"
#define CAUSE_NEW_DUPLICATE "new-duplicate"
#define CAUSE_OUT_OF_TAGS "out-of-tags"
#define CAUSE_OUT_OF_COMMUNICATORS "out-of-communicators"
#define CAUSE_ORDER_SHOWS "order-shows"
#define CAUSE_NOT_COMMUTATIVE "not-commutative"
#define CAUSE_OWN_OPERATION "own-operation"
#define CAUSE_NOT_TIMED "not-timed"
#define CAUSE_LIBRARY_TURN "library-turn"
#define CAUSE_LIBRARY_QUICKER "library-quicker"
#define CAUSE_NO_WINDOW "no-window"
#define CAUSE_PUTS_NEED_TARGET "puts-need-target"
#define CAUSE_TOO_LONG_FOR_PUTS "too-long-for-puts"
#define CAUSE_LENGTHS_DIFFER "lengths-differ"

/* Why no copy plan was used. */
#define CAUSE_TYPE_NOT_COMPILED "type-not-compiled"
#define CAUSE_TYPE_UNREADABLE "type-unreadable"
#define CAUSE_DEVICE_MEMORY "device-memory"
#define CAUSE_TOO_LARGE "too-large"
#define CAUSE_OTHER_SEND "other-send"
#define CAUSE_ONE_RUN "one-run"
#define CAUSE_NO_DATA "no-data"
#define CAUSE_OUT_OF_MEMORY "out-of-memory"

/* Why a topology kept its order, if not for want of memory or communicators. */
#define CAUSE_REORDERING_OFF "reordering-off"
#define CAUSE_ALREADY_PLACED "already-placed"
#define CAUSE_MAPPED_BY_PROGRAM "mapped-by-program"
#define CAUSE_SEVERAL_JOBS "several-jobs"
#define CAUSE_UNEVEN_NODES "uneven-nodes"
#define CAUSE_TILES_NO_BETTER "tiles-no-better"
#define CAUSE_UNPLANNED_GRAPH "unplanned-graph"
#define CAUSE_NO_PLAN "no-plan"

/* Why the loader left a process without libsplace. */
#define CAUSE_NEW_MPI "new-mpi"
#define CAUSE_NO_COMPILER "no-compiler"
#define CAUSE_OTHER_TOOL "other-tool"
#define CAUSE_NOT_LOADED "not-loaded"

/* What is wrong with the runtime plan. */
#define CAUSE_PLAN_DIFFERS "plan-differs"
#define CAUSE_PLAN_OTHER_HOSTS "plan-other-hosts"
#define CAUSE_PLAN_DAMAGED "plan-damaged"
#define CAUSE_PLAN_OTHER_SIZE "plan-other-size"
#define CAUSE_PLAN_OTHER_VERSION "plan-other-version"
#define CAUSE_PLAN_FOREIGN "plan-foreign"
#define CAUSE_PLAN_UNREADABLE "plan-unreadable"

#endif
