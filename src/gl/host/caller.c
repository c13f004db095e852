#include "gl/host/caller.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>

#include "util/macros.h"

#define MAX_FRAMES 48

static struct link_map *library_at(const void *address)
{
    Dl_info info;
    struct link_map *library = NULL;
    return dladdr1(address, &info, (void **)&library, RTLD_DL_LINKMAP) ? library : NULL;
}

/* Whether the library itself, and not one that it needs, has that symbol. */
static bool defines(const struct link_map *library, const char *symbol)
{
    void *handle = *library->l_name ? dlopen(library->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!handle)
        return false;
    const bool found = library_at(dlsym(handle, symbol)) == library;
    dlclose(handle);
    return found;
}

static bool is_loaded_as(const struct link_map *library, const char *name)
{
    void *handle = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    struct link_map *loaded = NULL;
    if (handle) {
        dlinfo(handle, RTLD_DI_LINKMAP, (void *)&loaded);
        dlclose(handle);
    }
    return loaded == library;
}

/* A vendor's library for libglvnd or, on a system without that, the one that we load for EGL. */
static bool is_gl(const struct link_map *library)
{
    return defines(library, "__egl_Main") || defines(library, "__glx_Main") ||
           (defines(library, "eglInitialize") && is_loaded_as(library, "libEGL.so.1")) ||
           (defines(library, "glXCreateContext") && is_loaded_as(library, "libGL.so.1"));
}

bool gl_is_on_the_stack(void)
{
    void *frames[MAX_FRAMES];
    const int count = backtrace(frames, ARRAY_SIZE(frames));
    const struct link_map *last = NULL;
    bool found = false;
    for (int i = 0; i < count && !found; i++) {
        const struct link_map *library = library_at(frames[i]);
        found = library && library != last && is_gl(library);
        last = library;
    }
    dlerror(); /* the symbols that were missing are no error of the program's */
    return found;
}
