#include "gl/replay/window_surface.h"

#include "gl/host/display.h"
#include "gl/resource/link.h"
#include "gl/thread/debug_output.h"
#include "shaders/blit_vert.h"
#include "shaders/present_frag.h"

#define MAX_CONFIGS 512

static EGLint config_value(const struct gl_egl *egl, EGLConfig config, EGLint name)
{
    EGLint value = 0;
    eglGetConfigAttrib(egl->display, config, name, &value);
    return value;
}

static bool has_channels(const struct gl_egl *egl, EGLConfig config, const uint8_t bits[4])
{
    static const EGLint sizes[] = {EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE};
    for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
        if (config_value(egl, config, sizes[i]) != bits[i])
            return false;
    }
    return true;
}

/* EGL lists the plainest configs first. Mesa names only one visual of each kind, and takes others.
 */
EGLConfig window_surface_choose_config(const struct gl_egl *egl, const struct gl_window_info *info)
{
    static const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_RENDERABLE_TYPE,
                                    EGL_OPENGL_BIT, EGL_NONE};
    EGLConfig configs[MAX_CONFIGS], alike = NULL;
    EGLint count = 0;
    eglChooseConfig(egl->display, wanted, configs, MAX_CONFIGS, &count);
    for (EGLint i = 0; i < count; i++) {
        if (!has_channels(egl, configs[i], info->channel_bits))
            continue;
        if (config_value(egl, configs[i], EGL_NATIVE_VISUAL_ID) == (EGLint)info->visual)
            return configs[i];
        if (!alike && info->has_usual_order)
            alike = configs[i];
    }
    return alike;
}

/* The context does nothing else, so all of its state is set once. */
static bool set_up_drawing(const struct gl_egl *egl)
{
    if (egl->request.debug)
        gl_log_debug_output();
    static const char *const sources[STAGE_COUNT] = {
        [STAGE_VERTEX] = blit_vert, [STAGE_FRAGMENT] = present_frag};
    const GLuint program = gl_link(sources, NULL);
    glUseProgram(program);
    glDeleteProgram(program); /* it lasts while it is in use */
    GLuint vertex_array;
    glCreateVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glDisable(GL_DITHER);
    /* A context that began with no surface has no draw buffer. */
    glDrawBuffer(GL_BACK);
    return program;
}

bool window_surface_open(struct window_surface *surface, const struct gl_egl *first,
                         EGLConfig config, uint32_t id)
{
    struct gl_egl model = *first;
    if (model.config != EGL_NO_CONFIG_KHR)
        model.config = config;
    const struct gl_egl *egl = &surface->egl;
    if (!gl_egl_open_shared(&surface->egl, &model))
        return false;
    surface->interval = -1;
    surface->surface = eglCreateWindowSurface(egl->display, config, id, NULL);
    return surface->surface &&
           eglMakeCurrent(egl->display, surface->surface, surface->surface, egl->context) &&
           set_up_drawing(egl);
}

/* The frame lies in the top left corner of a window of another size, and the rest is clear. */
static void draw(const struct swap_request *request, EGLint width, EGLint height)
{
    const GLsizei frame_width = (GLsizei)request->extent.width;
    const GLsizei frame_height = (GLsizei)request->extent.height;
    if (width > frame_width || height > frame_height)
        glClear(GL_COLOR_BUFFER_BIT);
    glViewport(0, height - frame_height, frame_width, frame_height);
    glUniform1i(0, height);
    glBindTextureUnit(0, request->view);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static bool swap_buffers(const struct window_surface *surface, const struct swap_request *request,
                         bool fits)
{
    EGLDisplay display = surface->egl.display;
    const VkRect2D damage = request->swap.damage;
    const EGLint width = (EGLint)damage.extent.width, height = (EGLint)damage.extent.height;
    const bool is_part = damage.extent.width < request->extent.width ||
                         damage.extent.height < request->extent.height;
    EGLint upwards[] = {damage.offset.x, (EGLint)request->extent.height - damage.offset.y - height,
                        width, height};
    if (fits && is_part && epoxy_has_egl_extension(display, "EGL_KHR_swap_buffers_with_damage"))
        return eglSwapBuffersWithDamageKHR(display, surface->surface, upwards, 1);
    return eglSwapBuffers(display, surface->surface);
}

bool window_surface_swap(struct window_surface *surface, const struct swap_request *request)
{
    EGLDisplay display = surface->egl.display;
    if (surface->interval != request->swap.waits_for_blank) {
        surface->interval = request->swap.waits_for_blank;
        eglSwapInterval(display, surface->interval);
    }
    EGLint width = (EGLint)request->extent.width, height = (EGLint)request->extent.height;
    eglQuerySurface(display, surface->surface, EGL_WIDTH, &width);
    eglQuerySurface(display, surface->surface, EGL_HEIGHT, &height);

    glWaitSync(request->fence, 0, GL_TIMEOUT_IGNORED);
    draw(request, width, height);
    glDeleteSync(request->fence);
    surface->drawn = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    return swap_buffers(surface, request,
                        width == (EGLint)request->extent.width &&
                            height == (EGLint)request->extent.height);
}

bool window_surface_has_read_frame(struct window_surface *surface, uint64_t timeout_ns)
{
    if (glClientWaitSync(surface->drawn, GL_SYNC_FLUSH_COMMANDS_BIT, timeout_ns) ==
        GL_TIMEOUT_EXPIRED)
        return false;
    glDeleteSync(surface->drawn);
    return true;
}

void window_surface_close(struct window_surface *surface)
{
    struct gl_egl *egl = &surface->egl;
    if (egl->context == EGL_NO_CONTEXT)
        return;
    if (surface->surface) {
        glFinish();
        eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl->context);
        eglDestroySurface(egl->display, surface->surface);
        gl_connection_sync(&egl->home->connection);
    }
    gl_egl_close(egl);
}
