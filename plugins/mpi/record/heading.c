#include "record/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "core/collect.h"
#include "core/world.h"

enum { LONGEST_VERSION = 40 };

struct heading heading;

/* Intel's and Cray's descend from MPICH, but only Cray's says so. */
static const char *library_name(const char *description)
{
    if (strstr(description, "MVAPICH"))
        return "mvapich";
    if (strstr(description, "Open MPI"))
        return "openmpi";
    return strstr(description, "MPICH") ? "mpich" : "unknown";
}

/* The first word that starts with a digit, as in "MVAPICH2 Version : 2.3.7" and "Open MPI v4.1.4, package…". */
static const char *library_version(char *description)
{
    char *rest;
    for (char *word = strtok_r(description, " \t\r,:", &rest); word; word = strtok_r(NULL, " \t\r,:", &rest))
        if (isdigit((unsigned char)word[*word == 'v']))
            return word + (*word == 'v');
    return "-";
}

void heading_make(long long started)
{
    int length = 0;
    char host[MPI_MAX_PROCESSOR_NAME] = "", description[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    PMPI_Get_library_version(description, &length);
    description[strcspn(description, "\n")] = '\0';
    const char *name = library_name(description);
    snprintf(heading.profile, sizeof heading.profile, "splace-profile 2\nranks %d\nstarted %lld\nlibrary %s %.*s\n",
             world.size, started, name, LONGEST_VERSION, library_version(description));
    collect_host(host);
    snprintf(heading.section, sizeof heading.section, "rank %d %s\n", world.rank, *host ? host : "-");
}
