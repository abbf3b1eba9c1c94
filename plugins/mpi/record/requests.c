/* A cache of fixed size, from which nothing is removed: MPI hands a handle out again, and the new request then takes
 * the entry over. One that has been pushed out by another is timed without a communicator.
 */
#include "record/requests.h"

#include "base/lock.h"

enum { ENTRY_BITS = 12 };

static struct entry {
    uint64_t key;
    bool is_short;
    struct account *account;
} entries[1 << ENTRY_BITS];

static struct entry *entry_of(uint64_t key)
{
    return &entries[key * 0x9e3779b97f4a7c15u >> (64 - ENTRY_BITS)];
}

void request_note(struct timed_call call, uint64_t key, bool is_short)
{
    if (!call.account)
        return;
    lock_take();
    *entry_of(key) = (struct entry){key, is_short, call.account};
    lock_release();
}

struct timed_call timing_enter_requests(enum time_kind kind, int count, const MPI_Request *requests)
{
    struct account *account = NULL;
    bool is_short = kind == TIME_WAIT;
    lock_take();
    for (int index = 0; requests && index < count && (!account || is_short); index++) {
        if (requests[index] == MPI_REQUEST_NULL)
            continue;
        const struct entry *entry = entry_of(KEY_OF(requests[index]));
        bool is_known = entry->account && entry->key == KEY_OF(requests[index]);
        is_short = is_short && is_known && entry->is_short;
        if (is_known && !account)
            account = entry->account;
    }
    struct timed_call call = timing_begin(kind, account ? account : &nameless_account);
    lock_release();
    call.is_short = is_short;
    return call;
}

struct timed_call timing_enter_message(enum time_kind kind, uint64_t key)
{
    lock_take();
    struct account *account = entry_of(key)->key == key ? entry_of(key)->account : NULL;
    lock_release();
    return timing_enter(kind, account ? account : &nameless_account);
}
