#include "core/imports.h"

#include <link.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

_Static_assert(sizeof(void *) == 8, "libsplace needs a 64-bit machine");

struct object {
    const char *name;
    uintptr_t base, read_only_start, read_only_end;
    const Elf64_Dyn *dynamic;
};

static uintptr_t page_of(uintptr_t address)
{
    return address & ~((uintptr_t)sysconf(_SC_PAGESIZE) - 1);
}

static uintptr_t dynamic_value(const struct object *object, Elf64_Sxword tag)
{
    for (const Elf64_Dyn *entry = object->dynamic; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Some loaders make these addresses absolute, and others leave them relative. */
static const void *dynamic_address(const struct object *object, Elf64_Sxword tag)
{
    uintptr_t value = dynamic_value(object, tag);
    return (const void *)(value && value < object->base ? object->base + value : value);
}

static void relocations_visit(const struct object *object, Elf64_Sxword table_tag, Elf64_Sxword size_tag,
                              void (*visit)(const struct import *))
{
    const Elf64_Rela *relocations = dynamic_address(object, table_tag);
    const Elf64_Sym *symbols = dynamic_address(object, DT_SYMTAB);
    const char *names = dynamic_address(object, DT_STRTAB);
    size_t count = relocations && symbols && names ? dynamic_value(object, size_tag) / sizeof *relocations : 0;
    for (size_t index = 0; index < count; index++) {
        size_t symbol = ELF64_R_SYM(relocations[index].r_info);
        if (symbol == 0 || symbols[symbol].st_shndx != SHN_UNDEF)
            continue;
        uintptr_t slot = object->base + relocations[index].r_offset;
        bool is_read_only = slot >= object->read_only_start && slot < object->read_only_end;
        visit(&(struct import){object->name, names + symbols[symbol].st_name, (any_function *)slot, is_read_only});
    }
}

static int object_visit(struct dl_phdr_info *info, size_t size, void *visitor)
{
    (void)size;
    const char *slash = strrchr(info->dlpi_name, '/');
    struct object object = {.name = slash ? slash + 1 : info->dlpi_name, .base = info->dlpi_addr};
    for (const Elf64_Phdr *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum; segment++) {
        uintptr_t start = object.base + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (uintptr_t)object_visit - start < segment->p_memsz)
            return 0;
        if (segment->p_type == PT_DYNAMIC)
            object.dynamic = (const Elf64_Dyn *)start;
        if (segment->p_type == PT_GNU_RELRO) {
            object.read_only_start = page_of(start);
            object.read_only_end = page_of(start + segment->p_memsz);
        }
    }
    void (**visit)(const struct import *) = visitor;
    if (object.dynamic) {
        relocations_visit(&object, DT_JMPREL, DT_PLTRELSZ, *visit);
        relocations_visit(&object, DT_RELA, DT_RELASZ, *visit);
    }
    return 0;
}

void imports_visit(void (*visit)(const struct import *import))
{
    dl_iterate_phdr(object_visit, &visit);
}

bool import_redirect(const struct import *import, any_function function)
{
    void *page = (void *)page_of((uintptr_t)import->slot);
    if (*import->slot == function)
        return true;
    if (import->is_read_only && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0)
        return false;
    *import->slot = function;
    if (import->is_read_only)
        mprotect(page, 1, PROT_READ);
    return true;
}
