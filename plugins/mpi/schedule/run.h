/* The executor (after Hoefler and Schneider, 2012): runs a rank's steps on plain bytes, each as soon as it may. */
#ifndef SPLACE_RUN_H
#define SPLACE_RUN_H

#include <mpi.h>
#include <stdint.h>

#include "base/memory.h"
#include "schedule/schedule.h"
#include "schedule/vector.h"

struct place {
    char *address;
    uint64_t bytes;
};

/* Sends each of a message's values once. */
struct filter {
    uint64_t value_bytes, distinct;
    /* For each value of the step's segments, its position among those that travel. */
    uint64_t positions[];
};

struct flight {
    int count, *steps;
    MPI_Request *requests;
};

struct run {
    const struct schedule *schedule;
    /* For the caller to fill: the send and receive slots, and the sizes of the scratch slots. */
    struct place *places;
    bool has_device_memory;
    /* Moves whole places where the schedule has parts, as is wanted when they hold sizes. */
    bool ignores_parts;
    /* NULL, or one for each step, which may be NULL. The run frees them. */
    struct filter **filters;
    /* NULL unless its messages are puts. The run frees them. */
    struct mailboxes *mailboxes;
    /* Only a reduction has one. */
    struct vector vector;

    MPI_Comm comm;
    int first_tag;
    struct step_state *states;
    /* It begins with the steps that wait for none, which stay there from run to run. */
    int *ready, first_count, ready_count, started_count;
    /* Messages that other steps wait for, and those that need only be over by the end. */
    struct flight urgent, idle;
    int idle_done;
    /* A message was longer than the program has room for. The run goes on, so that no other rank waits for it. */
    bool is_truncated;
    /* Memory for its data could not be had. Such a run must not be started, and is good for nothing more. */
    bool lacks_memory;
    struct arena scratch, staging;
    /* The places as they were when the run was last prepared, or NULL. */
    struct place *prepared;
};

void run_create(struct run *run, const struct schedule *schedule);
void run_destroy(struct run *run);

/* As arena_reserve, for memory that the run cannot do without. */
char *run_reserve(struct run *run, struct arena *arena, uint64_t bytes);

/* Lays out scratch and staging memory for the places as they are now, unless nothing has changed. */
void run_prepare(struct run *run);
void run_prepare_anew(struct run *run);

/* The run's messages have the tags from "first_tag" on. */
void run_start(struct run *run, MPI_Comm comm, int first_tag);

/* Returns whether the run has finished, which it has if it may block. One that puts never blocks. */
bool run_advance(struct run *run, bool may_block);

#endif
