#include "gl/host/egl.h"

#include <epoxy/gl.h>
#include <string.h>

#include "gl/host/caps.h"
#include "gl/host/display.h"
#include "gl/host/entry_points.h"
#include "gl/host/gpus.h"

const char gl_egl_no_driver[] = "EGL found no GL driver";

static EGLConfig choose_config(const struct gl_egl *egl)
{
    const EGLint wanted[] = {
        EGL_RENDERABLE_TYPE,
        EGL_OPENGL_BIT,
        EGL_SURFACE_TYPE,
        egl->home->connection.x11 ? EGL_WINDOW_BIT : 0,
        EGL_NONE,
    };
    EGLConfig config = EGL_NO_CONFIG_KHR;
    EGLint count = 0;
    if (!epoxy_has_egl_extension(egl->display, "EGL_KHR_no_config_context"))
        eglChooseConfig(egl->display, wanted, &config, 1, &count);
    return config;
}

static EGLContext create_context(const struct gl_egl *egl, EGLContext shared)
{
    const struct gl_egl_request *request = &egl->request;
    EGLint flags = request->debug ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0;
    if (egl->is_robust && request->robust_access)
        flags |= EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    EGLint reset = egl->is_robust ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR : EGL_NONE;
    /* clang-format off */
    const EGLint attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, 4,
        EGL_CONTEXT_MINOR_VERSION, 3,
        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
        EGL_CONTEXT_FLAGS_KHR, flags,
        reset, EGL_LOSE_CONTEXT_ON_RESET_KHR,
        EGL_NONE,
    };
    /* clang-format on */
    return eglCreateContext(egl->display, egl->config, shared, attributes);
}

static bool make_current(struct gl_egl *egl)
{
    if (eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl->context))
        return true;
    eglDestroyContext(egl->display, egl->context);
    egl->context = EGL_NO_CONTEXT;
    return false;
}

static const char *open_context(struct gl_egl *egl)
{
    if (!eglBindAPI(EGL_OPENGL_API))
        return "the EGL driver has no desktop OpenGL";
    egl->config = choose_config(egl);
    egl->is_robust = true;
    egl->context = create_context(egl, EGL_NO_CONTEXT);
    if (egl->context == EGL_NO_CONTEXT) {
        egl->is_robust = false;
        egl->context = create_context(egl, EGL_NO_CONTEXT);
    }
    if (egl->context == EGL_NO_CONTEXT)
        return "the GL driver is too old: it has no OpenGL 4.3 core context";
    return make_current(egl) ? NULL : "the EGL driver lacks EGL_KHR_surfaceless_context";
}

const char *gl_egl_check_library(void)
{
    if (!epoxy_has_egl())
        return "there is no EGL library (libEGL.so.1)";
    return gl_has_client_extension("EGL_EXT_platform_base") ? NULL : gl_egl_no_driver;
}

const char *gl_egl_open(struct gl_egl *egl, const struct gl_origin *origin,
                        const struct gl_egl_request *request)
{
    *egl = (struct gl_egl){.request = *request};
    const char *cause = gl_egl_check_library();
    if (cause)
        return cause;
    gl_resolve_entry_points();
    egl->home = gl_display_open(origin);
    if (!egl->home)
        return gl_egl_no_driver;
    egl->display = egl->home->handle;
    cause = open_context(egl);
    if (cause)
        gl_display_release(egl->home);
    return cause;
}

bool gl_egl_open_shared(struct gl_egl *egl, const struct gl_egl *first)
{
    *egl = *first;
    egl->context = EGL_NO_CONTEXT;
    if (first->context != EGL_NO_CONTEXT && eglBindAPI(EGL_OPENGL_API))
        egl->context = create_context(egl, first->context);
    if (egl->context == EGL_NO_CONTEXT || !make_current(egl))
        return false;
    gl_display_retain(egl->home);
    return true;
}

void gl_egl_close(struct gl_egl *egl)
{
    if (egl->context == EGL_NO_CONTEXT)
        return;
    eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(egl->display, egl->context);
    egl->context = EGL_NO_CONTEXT;
    gl_display_release(egl->home);
    eglReleaseThread();
}

bool gl_egl_is_renderer(const char *renderer)
{
    return !strncmp((const char *)glGetString(GL_RENDERER), renderer,
                    sizeof((struct gl_caps){0}.renderer) - 1);
}
