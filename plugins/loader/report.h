/* What the loader tells splace. Only the first rank writes, and a failure to write is no reason to disturb the job. */
#ifndef SPLACE_REPORT_H
#define SPLACE_REPORT_H

/* Leaves the path of an MPI library that splace did not know, so that the next run can build for it. */
void report_library(const char *library);

/* Adds to the run's summary that this library runs without libsplace. "detail" may be NULL. Returns NULL. */
void *report_unserved(const char *library, const char *cause, const char *detail);

#endif
