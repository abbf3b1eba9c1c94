#include "record/account.h"

#include <errno.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "record/members.h"
#include "record/section.h"

/* A long list is written only by its first rank, or a profile could grow with the square of the ranks. */
enum { MOST_ACCOUNTS = 1024, LONGEST_REPEATED_LIST = 200 };

struct account nameless_account;
atomic_bool accounts_are_crowded;

static struct table by_name;
static struct account *last = &nameless_account;

/* Under the lock. It may take the text over. */
static struct account *account_named(uint64_t name, struct text *runs, bool is_first)
{
    struct account *account = table_find(&by_name, name);
    if (account)
        return account;
    if (by_name.count >= MOST_ACCOUNTS) {
        accounts_are_crowded = true;
        return &nameless_account;
    }
    account = calloc(1, sizeof *account);
    if (!account || !table_try_add(&by_name, name, account)) {
        free(account);
        return NULL;
    }
    account->name = name;
    if (is_first || runs->length <= LONGEST_REPEATED_LIST) {
        account->runs = *runs;
        *runs = (struct text){0};
    }
    last->next = account;
    return last = account;
}

/* "comm" is looked at only if the scope is that of an intercommunicator. */
static struct scope *account_assign(struct scope *scope, MPI_Comm comm)
{
    if (section_has_stopped)
        return NULL;
    struct text runs = {.may_fail = true};
    bool is_first = false;
    struct account *account = scope ? &nameless_account : NULL;
    if (scope && members_print(&runs, scope, comm, &is_first)) {
        lock_take();
        account = runs.has_failed ? NULL : account_named(profile_name_of(hash_wide_text(runs.data)), &runs, is_first);
        lock_release();
    }
    text_clear(&runs);
    if (!account) {
        section_stop();
        return NULL;
    }
    scope->account = account;
    return scope;
}

struct scope *accounted_comm(MPI_Comm comm)
{
    struct scope *scope = scope_try_comm(comm);
    if (scope && scope->account)
        return scope;
    return scope || errno == ENOMEM ? account_assign(scope, comm) : NULL;
}

struct scope *accounted_window(MPI_Win window)
{
    struct scope *scope = scope_try_window(window);
    if (scope && scope->account)
        return scope;
    return scope || errno == ENOMEM ? account_assign(scope, MPI_COMM_NULL) : NULL;
}

static void account_free(void *memory)
{
    struct account *account = memory;
    table_clear(&account->by_label, free);
    text_clear(&account->runs);
    free(account);
}

void accounts_close(void)
{
    nameless_account.next = NULL;
    nameless_account.counters = NULL;
    table_clear(&nameless_account.by_label, free);
    table_clear(&by_name, account_free);
}
