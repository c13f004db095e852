#include "gl/replay/dma_buf.h"

#include <fcntl.h>

#include "gl/thread/context.h"

#define FOURCC(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (uint32_t)(d) << 24)
#define RED_FIRST FOURCC('A', 'B', '2', '4')
#define BLUE_FIRST FOURCC('A', 'R', '2', '4')

struct task {
    const struct gl_frame *frame;
    struct gl_dma_buf *buffer;
};

static bool can_export(EGLDisplay display)
{
    return epoxy_has_egl_extension(display, "EGL_MESA_image_dma_buf_export") &&
           epoxy_has_egl_extension(display, "EGL_KHR_gl_texture_2D_image");
}

/* A frame with red and blue swapped is copied as it is, and given the other code. */
static uint32_t choose_fourcc(const struct gl_frame *frame, uint32_t stored)
{
    const bool red_first =
        (stored == RED_FIRST) != format_swaps_red_blue(frame->image->info.format);
    return FOURCC(frame->opaque ? 'X' : 'A', red_first ? 'B' : 'R', '2', '4');
}

static bool export_image(EGLDisplay display, EGLImageKHR image, const struct task *task)
{
    struct gl_dma_buf *buffer = task->buffer;
    int stored = 0;
    EGLuint64KHR modifiers[MAX_DMA_BUF_PLANES];
    if (!eglExportDMABUFImageQueryMESA(display, image, &stored, &buffer->plane_count, NULL) ||
        (stored != RED_FIRST && stored != BLUE_FIRST) || buffer->plane_count > MAX_DMA_BUF_PLANES ||
        !eglExportDMABUFImageQueryMESA(display, image, NULL, NULL, modifiers) ||
        !eglExportDMABUFImageMESA(display, image, buffer->files, buffer->strides,
                                  buffer->offsets) ||
        buffer->files[0] < 0)
        return false;
    /* A plane in the same memory as the one before it may come with no file. */
    for (int plane = 1; plane < buffer->plane_count; plane++) {
        if (buffer->files[plane] < 0)
            buffer->files[plane] = fcntl(buffer->files[plane - 1], F_DUPFD_CLOEXEC, 0);
    }
    buffer->fourcc = choose_fourcc(task->frame, (uint32_t)stored);
    buffer->modifier = modifiers[0];
    return true;
}

static VkResult destroy(struct gl_context *context, void *argument)
{
    struct gl_dma_buf *buffer = argument;
    glDeleteTextures(1, &buffer->texture);
    buffer->texture = 0;
    return VK_SUCCESS;
}

static VkResult create(struct gl_context *context, void *argument)
{
    const struct task *task = argument;
    const struct gl_egl *egl = &context->egl;
    if (!can_export(egl->display))
        return VK_ERROR_FEATURE_NOT_PRESENT;

    struct gl_dma_buf *buffer = task->buffer;
    const VkExtent3D extent = task->frame->image->info.extent;
    glCreateTextures(GL_TEXTURE_2D, 1, &buffer->texture);
    glTextureStorage2D(buffer->texture, 1, GL_RGBA8, (GLsizei)extent.width, (GLsizei)extent.height);
    EGLImageKHR image = EGL_NO_IMAGE_KHR;
    if (gl_context_check_allocation(context, "a frame's copy") == VK_SUCCESS)
        image = eglCreateImageKHR(egl->display, egl->context, EGL_GL_TEXTURE_2D_KHR,
                                  (EGLClientBuffer)(uintptr_t)buffer->texture, NULL);
    const bool is_exported = image && export_image(egl->display, image, task);
    if (image)
        eglDestroyImageKHR(egl->display, image);
    if (!is_exported)
        destroy(context, buffer);
    return is_exported ? VK_SUCCESS : VK_ERROR_FEATURE_NOT_PRESENT;
}

bool gl_dma_buf_create(struct gl_device *device, const struct gl_frame *frame,
                       struct gl_dma_buf *buffer)
{
    *buffer = (struct gl_dma_buf){.files = {-1, -1, -1, -1}};
    return gl_device_call(device, create, &(struct task){frame, buffer}) == VK_SUCCESS;
}

void gl_dma_buf_destroy(struct gl_device *device, struct gl_dma_buf *buffer)
{
    if (buffer->texture)
        gl_device_call(device, destroy, buffer);
}

static VkResult fill(struct gl_context *context, void *argument)
{
    const struct task *task = argument;
    const VkExtent3D extent = task->frame->image->info.extent;
    glCopyImageSubData(task->frame->texture, GL_TEXTURE_2D, 0, 0, 0, 0, task->buffer->texture,
                       GL_TEXTURE_2D, 0, 0, 0, 0, (GLsizei)extent.width, (GLsizei)extent.height, 1);
    /* The kernel knows nothing of a software GL's work. */
    if (context->caps->software)
        glFinish();
    else
        glFlush();
    return VK_SUCCESS;
}

VkResult gl_dma_buf_fill(struct gl_device *device, const struct gl_frame *frame,
                         struct gl_dma_buf *buffer)
{
    return gl_device_call(device, fill, &(struct task){frame, buffer});
}
