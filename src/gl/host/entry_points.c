#include "gl/host/entry_points.h"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <link.h>
#include <pthread.h>
#include <string.h>

/* libepoxy calls each function through a variable with this before its name. */
#define PREFIX "epoxy_"

struct library {
    uintptr_t inside; /* any address in it, by which it is found */
    uintptr_t base, end;
    const ElfW(Dyn) * dynamic;
};

static int match_library(struct dl_phdr_info *info, size_t info_bytes, void *argument)
{
    struct library *wanted = argument, found = {.base = info->dlpi_addr};
    bool matches = false;
    for (const ElfW(Phdr) *part = info->dlpi_phdr; part < info->dlpi_phdr + info->dlpi_phnum;
         part++) {
        const uintptr_t start = info->dlpi_addr + part->p_vaddr;
        if (part->p_type == PT_DYNAMIC)
            found.dynamic = (const void *)start;
        if (part->p_type == PT_LOAD) {
            matches |= wanted->inside - start < part->p_memsz;
            found.end = start + part->p_memsz;
        }
    }
    if (matches)
        *wanted = found;
    return matches;
}

static struct library find_library(uintptr_t inside)
{
    struct library library = {.inside = inside};
    dl_iterate_phdr(match_library, &library);
    return library;
}

static uintptr_t dynamic_value(const struct library *library, ElfW(Sxword) tag)
{
    for (const ElfW(Dyn) *entry = library->dynamic; entry && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    }
    return 0;
}

static bool names_entry_point(const char *name)
{
    /* libepoxy's own functions, such as epoxy_gl_version, have a further underscore. */
    return (!strncmp(name, PREFIX "gl", strlen(PREFIX "gl")) ||
            !strncmp(name, PREFIX "egl", strlen(PREFIX "egl"))) &&
           !strchr(name + strlen(PREFIX), '_');
}

/* The names that we import are the list of what we call, which can so never be out of date. */
static void resolve_imports(void)
{
    const struct library self = find_library((uintptr_t)resolve_imports);
    const struct library epoxy = find_library((uintptr_t)epoxy_has_egl);
    uintptr_t names = dynamic_value(&self, DT_STRTAB);
    if (names < self.base) /* not every dynamic linker relocates it */
        names += self.base;
    const char *end = (const char *)names + dynamic_value(&self, DT_STRSZ);

    for (const char *name = (const char *)names; name < end; name += strlen(name) + 1) {
        uintptr_t *variable = names_entry_point(name) ? dlsym(RTLD_DEFAULT, name) : NULL;
        /* One that leads out of libepoxy has been looked up already, perhaps by the program. */
        if (!variable || *variable < epoxy.base || *variable >= epoxy.end)
            continue;
        const uintptr_t function = (uintptr_t)eglGetProcAddress(name + strlen(PREFIX));
        if (function)
            *variable = function;
    }
}

void gl_resolve_entry_points(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, resolve_imports);
}
