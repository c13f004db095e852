#include "gl/host/search.h"

#include <epoxy/gl.h>
#include <stdlib.h>
#include <string.h>

#include "gl/host/gpus.h"
#include "util/quirks.h"

struct candidates {
    size_t count;
    struct gl_origin items[EGL_ON_DEVICE + 2 + MAX_GPUS];
};

static void add(struct candidates *list, enum egl_platform platform, int32_t gpu)
{
    list->items[list->count++] = (struct gl_origin){.platform = platform, .gpu = gpu};
}

static bool wants_software(void)
{
    const char *value = getenv("LIBGL_ALWAYS_SOFTWARE");
    return value && strspn(value, "1tTyY");
}

static struct candidates list_candidates(const struct gl_search *search, const struct gl_gpus *gpus)
{
    struct candidates list = {0};
    for (enum egl_platform platform = 0; platform < EGL_ON_SURFACELESS; platform++) {
        if (search->systems & egl_platform_window_system(platform))
            add(&list, platform, search->gpu);
    }
    /* Mesa reads DRI_PRIME only on the platforms of window systems. */
    const int32_t preferred =
        search->gpu != ANY_GPU || wants_software() ? search->gpu : gl_gpu_of_dri_prime(gpus);
    if (preferred != ANY_GPU) {
        add(&list, EGL_ON_SURFACELESS, preferred);
        add(&list, EGL_ON_DEVICE, preferred);
    }
    if (search->gpu != ANY_GPU)
        return list;

    add(&list, EGL_ON_SURFACELESS, ANY_GPU);
    /* Mesa's devices would get round the user's choice of a driver, which surfaceless honours. */
    const bool has_surfaceless = gl_has_client_extension("EGL_MESA_platform_surfaceless");
    for (int32_t gpu = 0; gpu < gpus->count; gpu++) {
        if (gl_gpu_is_software(gpus, gpu)
                ? !has_surfaceless
                : !wants_software() || !gl_gpu_has_kernel_driver(gpus, gpu))
            add(&list, EGL_ON_DEVICE, gpu);
    }
    return list;
}

static bool may_have_hardware(const struct gl_gpus *gpus)
{
    for (int32_t gpu = 0; gpu < gpus->count; gpu++) {
        if (!gl_gpu_is_software(gpus, gpu))
            return true;
    }
    return !gpus->count;
}

/* Fills in the rest of the origin, and returns whether the current context is what is asked for. */
static bool identify(const struct gl_search *search, const struct gl_gpus *gpus,
                     const struct gl_egl *egl, struct gl_origin *origin)
{
    const int32_t asked = origin->gpu;
    if (origin->platform != EGL_ON_DEVICE)
        origin->gpu = gl_gpu_of_display(gpus, egl->display);
    origin->has_kernel_driver =
        origin->gpu != ANY_GPU && gl_gpu_has_kernel_driver(gpus, origin->gpu);
    origin->drives_screen = egl_platform_window_system(origin->platform) && !getenv("DRI_PRIME");
    return (asked == ANY_GPU || asked == origin->gpu) &&
           (!search->renderer || gl_egl_is_renderer(search->renderer));
}

static bool is_software(void)
{
    return quirks_match_drivers((const char *)glGetString(GL_RENDERER), "") & BIT(DRIVER_software);
}

static enum gl_platform first_named_system(enum gl_platform systems)
{
    FOR_EACH_BIT (index, systems) {
        if (gl_platform_server(BIT(index)))
            return BIT(index);
    }
    return PLATFORM_HEADLESS;
}

const char *gl_search_open(struct gl_search *search, struct gl_egl *egl,
                           const struct gl_egl_request *request)
{
    const char *cause = gl_egl_check_library();
    if (cause)
        return cause;
    const struct gl_gpus gpus = gl_gpus_list();
    const struct candidates list = list_candidates(search, &gpus);
    enum gl_platform awaited = first_named_system(search->systems);
    bool is_final = false, has_software = false;
    cause = gl_egl_no_driver;

    for (size_t i = 0; i < list.count && !is_final; i++) {
        struct gl_origin origin = list.items[i];
        const char *own_cause = gl_egl_open(egl, &origin, request);
        if (own_cause) {
            cause = cause == gl_egl_no_driver ? own_cause : cause;
            continue;
        }
        awaited &= ~egl_platform_window_system(origin.platform);
        if (identify(search, &gpus, egl, &origin)) {
            is_final = search->renderer || search->gpu != ANY_GPU || !is_software() ||
                       !may_have_hardware(&gpus);
            if (is_final || !has_software)
                search->found = origin;
            has_software = true;
        }
        if (!is_final)
            gl_egl_close(egl);
    }
    search->missed_server = awaited;
    if (is_final)
        return NULL;
    return has_software ? gl_egl_open(egl, &search->found, request) : cause;
}
