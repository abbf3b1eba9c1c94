/* Only one machine writes to a file, since NFS keeps writers apart only within one. A rank claims a slot by appending
 * it, and writes to its two slots in turns, so one is whole whenever it is killed. The file is open only meanwhile,
 * and closing it is what sends the data to an NFS server.
 */
#include "record/checkpoint-file.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "core/collect.h"
#include "core/world.h"
#include "record/heading.h"
#include "record/snapshot.h"

#define FRAME "\nsplace-checkpoint %10d %10u %10zu %10" PRIu32 "\n"

enum { FRAME_BYTES = sizeof "\nsplace-checkpoint" + 4 * 11, LONGEST_HOST = 64, BOOT_LETTERS = 8 };

static char folder[sizeof(struct path) + 16], file[sizeof folder + 128];
static long long run;
static unsigned written;
static struct slot {
    off_t offset;
    size_t room;
} slots[2];

/* Containers on different machines may have one host name. */
static void boot_read(char boot[BOOT_LETTERS + 1])
{
    int descriptor = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 || read(descriptor, boot, BOOT_LETTERS) != BOOT_LETTERS)
        *boot = '\0';
    if (descriptor >= 0)
        close(descriptor);
}

void checkpoint_file_open(const char *profile, long long started)
{
    char host[MPI_MAX_PROCESSOR_NAME] = "", boot[BOOT_LETTERS + 1] = "";
    collect_host(host);
    for (char *slash; (slash = strchr(host, '/'));)
        *slash = '_';
    boot_read(boot);
    run = started;
    snprintf(folder, sizeof folder, "%s.checkpoints", profile);
    snprintf(file, sizeof file, "%s/%lld-%.*s-%s", folder, run, LONGEST_HOST, host, boot);
}

static void runs_remove(long long latest)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (struct dirent *entry; (entry = readdir(listing));)
        if (isdigit((unsigned char)*entry->d_name) && atoll(entry->d_name) <= latest)
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}

void checkpoint_files_remove(void)
{
    runs_remove(run);
    rmdir(folder);
}

/* With as much room to spare, so that all the slots that a rank outgrows are smaller than its last. */
static bool slot_append(struct slot *slot, int descriptor, struct text *record)
{
    text_add(record, "%*s", (int)record->length, "");
    if (record->has_failed || write(descriptor, record->data, record->length) != (ssize_t)record->length)
        return false;
    off_t end = lseek(descriptor, 0, SEEK_CUR);
    if (end >= (off_t)record->length)
        *slot = (struct slot){end - (off_t)record->length, record->length};
    return true;
}

static bool record_save(struct text *record)
{
    struct slot *slot = &slots[written % 2];
    bool fits = record->length <= slot->room;
    /* Only at first, so that nothing comes back once it has been tidied away. No umask lets another user alter it. */
    if (written == 0)
        mkdir(folder, 0755);
    int flags = O_WRONLY | O_CLOEXEC | O_NOFOLLOW | (written == 0 ? O_CREAT : 0) | (fits ? 0 : O_APPEND);
    int descriptor = open(file, flags, 0644);
    if (descriptor < 0)
        return false;
    bool is_whole = fits ? pwrite(descriptor, record->data, record->length, slot->offset) == (ssize_t)record->length
                         : slot_append(slot, descriptor, record);
    return close(descriptor) == 0 && is_whole;
}

bool checkpoint_file_write(void)
{
    struct text record = {.may_fail = true};
    text_add(&record, "%*s%s%s", (int)FRAME_BYTES, "", heading.profile, heading.section);
    snapshot_print(&record);
    bool is_saved = !record.has_failed;
    if (is_saved) {
        char frame[2 * FRAME_BYTES];
        size_t length = record.length - FRAME_BYTES;
        snprintf(frame, sizeof frame, FRAME, world.rank, written, length, hash_text(record.data + FRAME_BYTES, length));
        memcpy(record.data, frame, FRAME_BYTES);
        is_saved = record_save(&record);
    }
    text_clear(&record);
    if (is_saved && written++ == 0 && world.rank == 0)
        runs_remove(run - 1);
    return is_saved;
}
