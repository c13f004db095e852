#include "util/build_id.h"

#include <link.h>

#include "util/macros.h"

struct search {
    uintptr_t address;
    struct hash *hash;
};

static int visit_object(struct dl_phdr_info *object, size_t size_bytes, void *user)
{
    const struct search *search = user;
    bool holds_address = false;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        holds_address |=
            segment->p_type == PT_LOAD &&
            search->address - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz;
    }

    /* The build id is one of the notes, and the others do no harm. */
    for (size_t i = 0; holds_address && i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_NOTE)
            /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
            hash_add(search->hash, (const void *)(object->dlpi_addr + segment->p_vaddr),
                     segment->p_memsz);
    }
    return holds_address;
}

void hash_add_build_id(struct hash *hash, const void *address)
{
    dl_iterate_phdr(visit_object, &(struct search){(uintptr_t)address, hash});
}
