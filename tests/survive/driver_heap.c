/* Rewrites the driver's table of imported functions, which also works under a sanitizer. */
#include "survive/driver_heap.h"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

static _Atomic(struct allocator *) watched;

static bool fails(void)
{
    struct allocator *allocator = watched;
    return allocator && allocator->calls++ == allocator->failing_call;
}

static void *watched_malloc(size_t size)
{
    return fails() ? NULL : malloc(size);
}

static void *watched_calloc(size_t count, size_t size)
{
    return fails() ? NULL : calloc(count, size);
}

static void *watched_reallocarray(void *block, size_t count, size_t size)
{
    return fails() ? NULL : reallocarray(block, count, size);
}

static char *watched_strdup(const char *string)
{
    return fails() ? NULL : strdup(string);
}

static uintptr_t replacement(const char *name)
{
    const struct {
        const char *name;
        uintptr_t function;
    } hooks[] = {{"malloc", (uintptr_t)watched_malloc},
                 {"calloc", (uintptr_t)watched_calloc},
                 {"reallocarray", (uintptr_t)watched_reallocarray},
                 {"strdup", (uintptr_t)watched_strdup}};
    for (size_t i = 0; i < ARRAY_SIZE(hooks); i++) {
        if (!strcmp(name, hooks[i].name))
            return hooks[i].function;
    }
    return 0;
}

static uintptr_t dynamic_entry(const struct link_map *library, Elf64_Sxword tag)
{
    const Elf64_Dyn *entry = library->l_ld;
    while (entry->d_tag != tag && entry->d_tag != DT_NULL)
        entry++;
    return entry->d_un.d_ptr;
}

static void hook_imports(const struct link_map *library)
{
    const Elf64_Rela *imports = (const Elf64_Rela *)dynamic_entry(library, DT_JMPREL);
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_entry(library, DT_SYMTAB);
    const char *names = (const char *)dynamic_entry(library, DT_STRTAB);
    uintptr_t page = (uintptr_t)getpagesize();
    for (size_t i = 0; i < dynamic_entry(library, DT_PLTRELSZ) / sizeof(*imports); i++) {
        uintptr_t function = replacement(names + symbols[ELF64_R_SYM(imports[i].r_info)].st_name);
        uintptr_t slot = library->l_addr + imports[i].r_offset;
        if (function) {
            EXPECT_EQ(mprotect((void *)(slot & -page), page, PROT_READ | PROT_WRITE), 0);
            *(uintptr_t *)slot = function;
        }
    }
}

void watch_driver_heap(struct allocator *allocator)
{
    const struct link_map *library = _r_debug.r_map;
    while (library && !strstr(library->l_name, "libvulkan_vkongl"))
        library = library->l_next;
    EXPECT(library);
    hook_imports(library);
    watched = allocator;
}
