/* How the ranks of a communicator find what the plan has for it. */
#ifndef SPLACE_FINGERPRINT_H
#define SPLACE_FINGERPRINT_H

#include "core/neighbours.h"
#include "core/plan.h"

/* Names a graph by its edges, however it was described, and by the processes that it is on. */
struct fingerprint {
    uint32_t words[2];
};

/* Distinct edges are those between different ranks, each pair once. */
enum edge_choice { DISTINCT_EDGES, ALL_EDGES };

/* The first words of a record that belongs to a communicator. */
enum match_word { MATCH_FINGERPRINT, MATCH_NUMBER = 2, MATCH_SIZE, MATCH_RANK, MATCH_WORDS };

/* Collective. */
struct fingerprint fingerprint_find(MPI_Comm comm, const struct neighbours *own, enum edge_choice choice);

/* As plan_find, but only for records that have this fingerprint, and this process's rank and size. */
struct plan_record fingerprint_match(MPI_Comm comm, enum plan_kind kind, struct fingerprint fingerprint,
                                     const struct plan_record *previous);

/* Collective. Whether all ranks found the record with this number, which is -1 for none. */
bool fingerprint_agree(MPI_Comm comm, int number);

#endif
