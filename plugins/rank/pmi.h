/* Just enough of the PMI-1 and PMI-2 wire formats to answer one question. A PMI-1 message is a line of
 * "key=value" words. A PMI-2 message is its length in six characters, then "key=value;" pairs.
 */
#ifndef SPLACE_PMI_H
#define SPLACE_PMI_H

#include <stddef.h>

#define PMI_ANSWER_SIZE 2048

struct pmi_job {
    const char *mapping; /* NULL if it is too long to send */
    int rank;
    int size;
};

/* Returns the length of the first message in "data", or 0 if it has not all arrived. */
size_t pmi_message_length(const char *data, size_t length);

/* If "message" asks for the node mapping, writes the reply and returns its length. Otherwise returns 0. */
size_t pmi_answer(const struct pmi_job *job, const char *message, size_t length, char reply[PMI_ANSWER_SIZE]);

#endif
