#include "gl/replay/window.h"
#include "gl/resource/borrow.h"
#include "gl/resource/link.h"
#include "gl/thread/device_state.h"
#include "gl/transfer/mirror.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#ifdef VK_USE_PLATFORM_XCB_KHR
#include <xcb/xcb.h>
#endif

#include "shaders/blit_vert.h"
#include "shaders/present_frag.h"

struct gl_window {
    struct gl_job job;
    struct gl_window_info info;
    EGLSurface surface;
    GLuint program;
};

static const char *const copy_sources[STAGE_COUNT] = {
    [STAGE_VERTEX] = blit_vert,
    [STAGE_FRAGMENT] = present_frag,
};

#ifdef VK_USE_PLATFORM_XCB_KHR

/* A window's number means something else, or nothing, on another X server. */
static bool is_our_server(const struct gl_egl *egl, int server_socket)
{
    struct sockaddr_storage ours = {0}, theirs = {0};
    socklen_t our_bytes = sizeof(ours), their_bytes = sizeof(theirs);
    return egl->x11 &&
           !getpeername(xcb_get_file_descriptor(egl->x11), (struct sockaddr *)&ours, &our_bytes) &&
           !getpeername(server_socket, (struct sockaddr *)&theirs, &their_bytes) &&
           our_bytes == their_bytes && !memcmp(&ours, &theirs, our_bytes);
}

/* EGL does not tell: a swap on a destroyed window reports success, and crashes virgl. */
static bool window_exists(const struct gl_egl *egl, uint32_t id)
{
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_reply_t *reply =
        xcb_get_geometry_reply(egl->x11, xcb_get_geometry(egl->x11, id), &error);
    bool exists = reply != NULL;
    free(reply);
    free(error);
    return exists;
}

#else

static bool is_our_server(const struct gl_egl *egl, int server_socket)
{
    return false;
}

static bool window_exists(const struct gl_egl *egl, uint32_t id)
{
    return false;
}

#endif

static EGLint config_value(const struct gl_egl *egl, EGLConfig config, EGLint name)
{
    EGLint value = 0;
    eglGetConfigAttrib(egl->display, config, name, &value);
    return value;
}

/* Prefers the window's own visual. Some drivers also take another one of the same depth. */
static EGLConfig choose_config(const struct gl_egl *egl, const struct gl_window_info *info)
{
    if (egl->config != EGL_NO_CONFIG_KHR)
        return egl->config;

    /* clang-format off */
    static const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_WINDOW_BIT,
        EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
        EGL_RED_SIZE, 8,
        EGL_NONE,
    };
    /* clang-format on */
    EGLConfig configs[256], chosen = NULL;
    EGLint count = 0, best_score = -1;
    eglChooseConfig(egl->display, wanted, configs, ARRAY_SIZE(configs), &count);
    for (EGLint i = 0; i < count; i++) {
        bool has_alpha = config_value(egl, configs[i], EGL_ALPHA_SIZE) > 0;
        bool same_visual =
            config_value(egl, configs[i], EGL_NATIVE_VISUAL_ID) == (EGLint)info->visual;
        EGLint score = 2 * (has_alpha == info->has_alpha) + same_visual;
        if (config_value(egl, configs[i], EGL_RED_SIZE) == 8 && score > best_score) {
            chosen = configs[i];
            best_score = score;
        }
    }
    return chosen;
}

/* The surface stays current afterwards, since each change flushes. */
static bool make_current(const struct gl_egl *egl, const struct gl_window *window)
{
    if (eglGetCurrentSurface(EGL_DRAW) == window->surface)
        return true;
    /* Mesa loses the first frame of a surface that becomes current behind a framebuffer object. */
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    if (!eglMakeCurrent(egl->display, window->surface, window->surface, egl->context))
        return false;
    /* A context that began with no surface has no draw buffer. */
    glNamedFramebufferDrawBuffer(0, GL_BACK);
    eglSwapInterval(egl->display, window->info.vsync);
    return true;
}

static void destroy(struct gl_context *context, struct gl_job *job)
{
    struct gl_window *window = CONTAINER_OF(job, struct gl_window, job);
    const struct gl_egl *egl = &context->egl;
    glDeleteProgram(window->program);
    if (window->surface) {
        if (eglGetCurrentSurface(EGL_DRAW) == window->surface)
            eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl->context);
        eglDestroySurface(egl->display, window->surface);
    }
    free(window);
}

struct gl_window *gl_window_create(struct gl_context *context, const struct gl_window_info *info)
{
    const struct gl_egl *egl = &context->egl;
    if (!is_our_server(egl, info->server_socket) || !window_exists(egl, info->id))
        return NULL;
    EGLConfig config = choose_config(egl, info);
    struct gl_window *window = config ? calloc(1, sizeof(*window)) : NULL;
    if (!window)
        return NULL;

    window->info = *info;
    window->surface = eglCreateWindowSurface(egl->display, config, info->id, NULL);
    if (window->surface && make_current(egl, window)) {
        gl_context_borrow(context); /* the first surface resets the viewport and the scissor */
        window->program = gl_context_link(context, copy_sources);
    }
    if (!window->program) {
        destroy(context, &window->job);
        return NULL;
    }
    return window;
}

static VkResult finish(struct gl_context *context, void *argument)
{
    const uint32_t *id = argument;
    glFinish();
    window_exists(&context->egl, *id); /* a round trip */
    return VK_SUCCESS;
}

/* The program may close the window next, or give it to another API. By then our last swap has to
 * have reached the server, and our surface has to be gone. */
void gl_window_destroy(struct gl_device *device, struct gl_window *window)
{
    uint32_t id = window->info.id;
    window->job.run = destroy;
    gl_device_post(device, &window->job);
    gl_device_call(device, finish, &id);
}

/* The program's barrier before a present names no access, so it may have flushed nothing. */
static GLuint finished_texture(struct gl_context *context, struct gl_image *image)
{
    GLuint texture = gl_image_texture(context, image);
    if (image->info.usage & VK_IMAGE_USAGE_STORAGE_BIT)
        glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT);
    return texture;
}

/* A view that yields the stored values in red, green, blue order, with no sRGB decoding. */
static GLuint create_plain_view(struct gl_context *context, struct gl_image *image, bool opaque)
{
    bool swapped = format_swaps_red_blue(image->info.format);
    const GLint swizzle[] = {swapped ? GL_BLUE : GL_RED, GL_GREEN, swapped ? GL_RED : GL_BLUE,
                             opaque ? GL_ONE : GL_ALPHA};
    GLuint view;
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, finished_texture(context, image), GL_RGBA8, 0, 1, 0, 1);
    glTextureParameteriv(view, GL_TEXTURE_SWIZZLE_RGBA, swizzle);
    glTextureParameteri(view, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTextureParameteri(view, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return view;
}

bool gl_window_show(struct gl_context *context, struct gl_window *window, struct gl_image *image)
{
    const struct gl_egl *egl = &context->egl;
    if (!window_exists(egl, window->info.id) || !make_current(egl, window))
        return false;

    GLuint view = create_plain_view(context, image, window->info.opaque);
    gl_context_borrow(context);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, (GLsizei)image->info.extent.width, (GLsizei)image->info.extent.height);
    glUseProgram(window->program);
    glBindTextureUnit(0, view);
    glBindSampler(0, 0);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glDeleteTextures(1, &view);
    return eglSwapBuffers(egl->display, window->surface);
}

void gl_window_read_back(struct gl_context *context, struct gl_image *image, void *pixels)
{
    const VkExtent3D extent = image->info.extent;
    GLuint texture = finished_texture(context, image);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glPixelStorei(GL_PACK_ALIGNMENT, 4);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    glPixelStorei(GL_PACK_IMAGE_HEIGHT, 0);
    glGetTextureImage(texture, 0, format_swaps_red_blue(image->info.format) ? GL_RGBA : GL_BGRA,
                      GL_UNSIGNED_BYTE, (GLsizei)(4 * extent.width * extent.height), pixels);
}
