#include "pmi.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define LENGTH_DIGITS 6
#define LONGEST_QUESTION 512
/* A PMI-1 client reads a whole reply, with its closing zero, into this many bytes. */
#define PMI1_LINE_SIZE 1024
#define PMI2_VALUE_SIZE 1024

static bool is_pmi2(const char *data)
{
    return data[0] == ' ' || isdigit((unsigned char)data[0]);
}

size_t pmi_message_length(const char *data, size_t length)
{
    if (length == 0)
        return 0;
    if (!is_pmi2(data)) {
        const char *end = memchr(data, '\n', length);
        return end ? (size_t)(end - data) + 1 : 0;
    }
    if (length < LENGTH_DIGITS)
        return 0;
    size_t body = 0;
    for (int index = 0; index < LENGTH_DIGITS; index++)
        if (isdigit((unsigned char)data[index]))
            body = body * 10 + (size_t)(data[index] - '0');
    return length >= LENGTH_DIGITS + body ? LENGTH_DIGITS + body : 0;
}

static size_t answer_pmi1(const struct pmi_job *job, const char *question, char *reply)
{
    if (strncmp(question, "cmd=get ", 8) != 0 || !strstr(question, " key=PMI_process_mapping "))
        return 0;
    if (job->mapping) {
        int length = snprintf(reply, PMI_ANSWER_SIZE, "cmd=get_result rc=0 value=%s\n", job->mapping);
        if (length < PMI1_LINE_SIZE)
            return (size_t)length;
    }
    /* MPICH then finds the nodes by exchanging host names. */
    return (size_t)sprintf(reply, "cmd=get_result rc=-1 msg=key_not_found value=unknown\n");
}

static size_t answer_pmi2(const struct pmi_job *job, const char *question, char *reply)
{
    char command[32], thread[64] = "", alone[48], body[PMI_ANSWER_SIZE - LENGTH_DIGITS];
    if (sscanf(question, "cmd=%31[^;];", command) != 1 || !strstr(question, ";key=PMI_process_mapping;"))
        return 0;
    if (strcmp(command, "info-getjobattr") != 0 && strcmp(command, "kvs-get") != 0)
        return 0;
    /* A threaded client matches replies to requests by this field. */
    const char *tag = strstr(question, ";thrid=");
    if (tag)
        snprintf(thread, sizeof thread, "%.*s;", (int)strcspn(tag + 1, ";"), tag + 1);
    const char *mapping = job->mapping;
    if (!mapping || strlen(mapping) >= PMI2_VALUE_SIZE) {
        /* MVAPICH fails on "not found". Ranks that each believe they are alone are slower, but right. */
        snprintf(alone, sizeof alone, "(vector,(0,%d,1))", job->size);
        mapping = alone;
        if (job->rank == 0)
            fputs("splace: the node mapping is too long for PMI-2, so MPI will not use shared memory; "
                  "try --apply nodes\n", stderr);
    }
    int length = snprintf(body, sizeof body, "cmd=%s-response;%src=0;found=TRUE;value=%s;", command, thread, mapping);
    return (size_t)snprintf(reply, PMI_ANSWER_SIZE, "%-6d%s", length, body);
}

size_t pmi_answer(const struct pmi_job *job, const char *message, size_t length, char reply[PMI_ANSWER_SIZE])
{
    char question[LONGEST_QUESTION];
    if (length <= LENGTH_DIGITS || length >= sizeof question)
        return 0;
    memcpy(question, message, length);
    question[length] = '\0';
    if (is_pmi2(question))
        return answer_pmi2(job, question + LENGTH_DIGITS, reply);
    question[length - 1] = ' ';
    return answer_pmi1(job, question, reply);
}
