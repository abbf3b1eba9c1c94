/* What a rank has counted, saved from time to time for a job that never reaches MPI_Finalize. No rank waits for
 * another, and a checkpoint that cannot be made is left out.
 */
#ifndef SPLACE_CHECKPOINT_H
#define SPLACE_CHECKPOINT_H

/* Call it once checkpoint_file_open has been called. */
void checkpoints_start(void);

/* Returns when this rank will write no more. */
void checkpoints_stop(void);

/* For a process that is about to end without MPI_Finalize. It takes at most two seconds, and is safe in a signal
 * handler.
 */
void checkpoint_before_end(void);

#endif
