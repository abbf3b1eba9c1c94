/* The kinds of call by which time is kept. src/libsplace/build/time-hooks.ts says which call is of which. */
#ifndef SPLACE_KINDS_H
#define SPLACE_KINDS_H

#define EACH_TIME_KIND(KIND)                                                                                           \
    KIND(TIME_SEND, "send")                                                                                            \
    KIND(TIME_RECEIVE, "receive")                                                                                      \
    KIND(TIME_SENDRECV, "sendrecv")                                                                                    \
    KIND(TIME_PROBE, "probe")                                                                                          \
    KIND(TIME_START, "start")                                                                                          \
    KIND(TIME_WAIT, "wait")                                                                                            \
    KIND(TIME_TEST, "test")                                                                                            \
    KIND(TIME_BARRIER, "barrier")                                                                                      \
    KIND(TIME_BCAST, "bcast")                                                                                          \
    KIND(TIME_GATHER, "gather")                                                                                        \
    KIND(TIME_SCATTER, "scatter")                                                                                      \
    KIND(TIME_ALLGATHER, "allgather")                                                                                  \
    KIND(TIME_ALLTOALL, "alltoall")                                                                                    \
    KIND(TIME_ALLTOALLV, "alltoallv")                                                                                  \
    KIND(TIME_REDUCE, "reduce")                                                                                        \
    KIND(TIME_ALLREDUCE, "allreduce")                                                                                  \
    KIND(TIME_REDUCE_SCATTER, "reduce-scatter")                                                                        \
    KIND(TIME_SCAN, "scan")                                                                                            \
    KIND(TIME_NEIGHBOUR, "neighbour")                                                                                  \
    KIND(TIME_ONE_SIDED, "one-sided")                                                                                  \
    KIND(TIME_PACK, "pack")                                                                                            \
    KIND(TIME_FILE, "file")                                                                                            \
    KIND(TIME_SETUP, "setup")

#define TIME_KIND_CONSTANT(constant, word) constant,
enum time_kind { EACH_TIME_KIND(TIME_KIND_CONSTANT) TIME_KINDS };

#endif
