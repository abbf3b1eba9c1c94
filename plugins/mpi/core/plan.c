#include "core/plan.h"

#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/memory.h"
#include "core/codes.h"

enum { VERSION = 1, WORD = 4, RECORD_HEAD = 2 };

struct header {
    char magic[8];
    uint32_t version, processes, identity, words;
};

struct index_entry {
    uint32_t first, words, checksum;
};

static struct plan_record part;
static uint32_t identity;

static bool read_at(int file, void *into, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(file, (char *)into + done, size - done, (off_t)(offset + done));
        if (count <= 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static enum plan_fault header_read(int file, int processes, struct header *header)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return PLAN_UNREADABLE;
    if (!read_at(file, header->magic, sizeof header->magic, 0) || memcmp(header->magic, "SPLACERT", 8) != 0)
        return PLAN_FOREIGN;
    if (!read_at(file, header, sizeof *header, 0))
        return PLAN_DAMAGED;
    if (header->version != VERSION)
        return PLAN_OTHER_VERSION;
    if ((uint64_t)status.st_size != (uint64_t)header->words * WORD)
        return PLAN_DAMAGED;
    return header->processes == (uint32_t)processes ? PLAN_SOUND : PLAN_OTHER_SIZE;
}

static bool records_fill_part(void)
{
    size_t at = 0;
    while (at + RECORD_HEAD <= part.count)
        at += RECORD_HEAD + (size_t)(uint32_t)part.words[at + 1];
    return at == part.count;
}

static bool part_read(int file, const struct header *header, int process)
{
    struct index_entry entry;
    if (!read_at(file, &entry, sizeof entry, sizeof *header + (uint64_t)process * sizeof entry) ||
        (uint64_t)entry.first + entry.words > header->words)
        return false;
    int32_t *words = memory_zeroed(entry.words, WORD);
    part = (struct plan_record){words, entry.words};
    if (!read_at(file, words, part.count * WORD, (uint64_t)entry.first * WORD))
        return false;
    uint32_t checksum = hash_step(header->identity, (uint32_t)process);
    for (size_t index = 0; index < part.count; index++)
        checksum = hash_step(checksum, (uint32_t)words[index]);
    return checksum == entry.checksum && records_fill_part();
}

enum plan_fault plan_load(const char *path, int process, int processes)
{
    /* Opening a pipe would otherwise wait for a writer. */
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return PLAN_UNREADABLE;
    struct header header = {0};
    enum plan_fault fault = header_read(file, processes, &header);
    if (!fault && !part_read(file, &header, process))
        fault = PLAN_DAMAGED;
    close(file);
    identity = header.identity;
    if (fault)
        plan_drop();
    return fault;
}

uint32_t plan_identity(void)
{
    return identity;
}

struct plan_record plan_find(enum plan_kind kind, const struct plan_record *previous)
{
    size_t at = previous ? (size_t)(previous->words - part.words) + previous->count : 0;
    while (at < part.count) {
        struct plan_record record = {part.words + at + RECORD_HEAD, (uint32_t)part.words[at + 1]};
        if (part.words[at] == (int32_t)kind)
            return record;
        at += RECORD_HEAD + record.count;
    }
    return (struct plan_record){0};
}

void plan_drop(void)
{
    free((void *)part.words);
    part = (struct plan_record){0};
    identity = 0;
}

struct plan_explanation plan_explain(enum plan_fault fault)
{
    static const struct plan_explanation causes[] = {
        [PLAN_SOUND] = {NULL, "is sound"},
        [PLAN_DIFFERS] = {CAUSE_PLAN_DIFFERS, "is not the same in all ranks"},
        [PLAN_OTHER_HOSTS] = {CAUSE_PLAN_OTHER_HOSTS, "has ranks on other hosts"},
        [PLAN_DAMAGED] = {CAUSE_PLAN_DAMAGED, "is cut short or damaged"},
        [PLAN_OTHER_SIZE] = {CAUSE_PLAN_OTHER_SIZE, "is for another number of ranks"},
        [PLAN_OTHER_VERSION] = {CAUSE_PLAN_OTHER_VERSION, "has a version that this library does not read"},
        [PLAN_FOREIGN] = {CAUSE_PLAN_FOREIGN, "is some other kind of file"},
        [PLAN_UNREADABLE] = {CAUSE_PLAN_UNREADABLE, "cannot be read"},
    };
    return causes[fault];
}
