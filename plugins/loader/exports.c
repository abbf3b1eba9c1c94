#include "exports.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Some loaders make these addresses absolute, and others leave them relative. */
static void *table_of(const struct link_map *object, Elf64_Sxword tag)
{
    for (const Elf64_Dyn *entry = object->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return (void *)(entry->d_un.d_ptr + (entry->d_un.d_ptr < object->l_addr ? object->l_addr : 0));
    return NULL;
}

/* Only the hash tables tell. In GNU's, the last chain ends at the last symbol. */
static size_t symbols_count(const struct link_map *object)
{
    const uint32_t *classic = table_of(object, DT_HASH), *gnu = table_of(object, DT_GNU_HASH);
    if (!gnu)
        return classic ? classic[1] : 0;
    uint32_t bucket_count = gnu[0], first_hashed = gnu[1], filter_words = 2 * gnu[2], last = 0;
    const uint32_t *buckets = gnu + 4 + filter_words, *chains = buckets + bucket_count;
    for (uint32_t bucket = 0; bucket < bucket_count; bucket++)
        last = buckets[bucket] > last ? buckets[bucket] : last;
    if (last < first_hashed)
        return 0;
    while (!(chains[last - first_hashed] & 1))
        last++;
    return last + 1;
}

static int protection_find(struct dl_phdr_info *info, size_t size, void *found)
{
    (void)size;
    struct exports *exports = found;
    for (const Elf64_Phdr *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum; segment++) {
        uintptr_t offset = (uintptr_t)exports->symbols - info->dlpi_addr - segment->p_vaddr;
        if (segment->p_type == PT_LOAD && offset < segment->p_memsz)
            exports->protection =
                PROT_READ | (segment->p_flags & PF_W ? PROT_WRITE : 0) | (segment->p_flags & PF_X ? PROT_EXEC : 0);
    }
    return exports->protection;
}

struct exports exports_of(const struct link_map *object)
{
    struct exports exports = {.symbols = table_of(object, DT_SYMTAB), .names = table_of(object, DT_STRTAB)};
    if (exports.symbols && exports.names && dl_iterate_phdr(protection_find, &exports))
        exports.count = symbols_count(object);
    return exports;
}

bool exports_allow_writing(const struct exports *exports, bool is_allowed)
{
    uintptr_t start = (uintptr_t)exports->symbols & ~((uintptr_t)sysconf(_SC_PAGESIZE) - 1);
    size_t length = (uintptr_t)(exports->symbols + exports->count) - start;
    return mprotect((void *)start, length, exports->protection | (is_allowed ? PROT_WRITE : 0)) == 0;
}
