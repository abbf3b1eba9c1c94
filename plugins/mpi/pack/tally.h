/* How often a copy plan was used, and why not, for the summary. */
#ifndef SPLACE_TALLY_H
#define SPLACE_TALLY_H

enum route {
    ROUTE_PLAN,
    ROUTE_FIRST_USE,
    ROUTE_UNREADABLE,
    ROUTE_DEVICE,
    ROUTE_ONE_RUN,
    ROUTE_EMPTY,
    ROUTE_TOO_LARGE,
    ROUTE_OTHER_SEND,
    ROUTE_NO_MEMORY,
    /* A predefined type without gaps has nothing to pack, and is not counted. */
    ROUTE_BASIC,
};

enum tally_subject { TALLY_PACK, TALLY_UNPACK, TALLY_SEND, TALLY_BLOCK, TALLY_SUBJECTS };

void tally_add(enum tally_subject subject, enum route route);

void tally_report(void);

#endif
