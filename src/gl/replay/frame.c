#include "gl/replay/frame.h"

#include <unistd.h>

#include "gl/thread/context.h"
#include "gl/transfer/mirror.h"

#define COPY_POLL_MICROSECONDS 200

static GLsizei frame_bytes(const struct gl_frame *frame)
{
    const VkExtent3D extent = frame->image->info.extent;
    return (GLsizei)(sizeof(uint32_t) * extent.width * extent.height);
}

static void create_view(struct gl_frame *frame)
{
    const bool swapped = format_swaps_red_blue(frame->image->info.format);
    const GLint swizzle[] = {swapped ? GL_BLUE : GL_RED, GL_GREEN, swapped ? GL_RED : GL_BLUE,
                             frame->opaque ? GL_ONE : GL_ALPHA};
    glGenTextures(1, &frame->view);
    glTextureView(frame->view, GL_TEXTURE_2D, frame->texture, GL_RGBA8, 0, 1, 0, 1);
    glTextureParameteriv(frame->view, GL_TEXTURE_SWIZZLE_RGBA, swizzle);
    glTextureParameteri(frame->view, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTextureParameteri(frame->view, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

static void read_texture(const struct gl_frame *frame, GLuint buffer, void *pixels)
{
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glPixelStorei(GL_PACK_ALIGNMENT, 4);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    glPixelStorei(GL_PACK_IMAGE_HEIGHT, 0);
    glGetTextureImage(frame->texture, 0,
                      format_swaps_red_blue(frame->image->info.format) ? GL_RGBA : GL_BGRA,
                      GL_UNSIGNED_BYTE, frame_bytes(frame), pixels);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}

static bool pack(struct gl_context *context, struct gl_frame *frame)
{
    if (!frame->pack_buffer) {
        glCreateBuffers(1, &frame->pack_buffer);
        glNamedBufferData(frame->pack_buffer, frame_bytes(frame), NULL, GL_STREAM_READ);
        if (gl_context_check_allocation(context, "a frame's copy") != VK_SUCCESS) {
            glDeleteBuffers(1, &frame->pack_buffer);
            frame->pack_buffer = 0;
            return false;
        }
    }
    read_texture(frame, frame->pack_buffer, NULL);
    return true;
}

void gl_frame_prepare(struct gl_context *context, struct gl_frame *frame, enum frame_use use)
{
    frame->texture = gl_image_texture(context, frame->image);
    /* The program's barrier before a present names no access, so it may have flushed nothing. */
    if (frame->image->info.usage & VK_IMAGE_USAGE_STORAGE_BIT)
        glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT);
    if (use == FRAME_TO_WINDOW && !frame->view)
        create_view(frame);
    frame->is_packed = use == FRAME_TO_HOST && !QUIRK(context->caps, pixel_buffers_lose_texels) &&
                       pack(context, frame);

    glDeleteSync(frame->fence);
    frame->fence = NULL;
    if (use == FRAME_TO_WINDOW || frame->is_packed) {
        frame->fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glFlush();
    }
}

void gl_frame_finish(struct gl_frame *frame)
{
    glDeleteSync(frame->fence);
    glDeleteTextures(1, &frame->view);
    glDeleteBuffers(1, &frame->pack_buffer);
}

struct reading {
    const struct gl_frame *frame;
    void *pixels;
};

static VkResult try_to_read(struct gl_context *context, void *argument)
{
    const struct reading *reading = argument;
    const struct gl_frame *frame = reading->frame;
    /* With no timeout at all, GL may look only at a word in memory, and not ask the kernel. */
    const uint64_t timeout_ns = !QUIRK(context->caps, fence_waits_ignore_timeouts);
    if (!frame->is_packed)
        read_texture(frame, 0, reading->pixels);
    else if (glClientWaitSync(frame->fence, 0, timeout_ns) != GL_TIMEOUT_EXPIRED)
        glGetNamedBufferSubData(frame->pack_buffer, 0, frame_bytes(frame), reading->pixels);
    else
        return VK_NOT_READY;
    return VK_SUCCESS;
}

VkResult gl_frame_read(struct gl_device *device, struct gl_frame *frame, void *pixels)
{
    VkResult result;
    while ((result = gl_device_call(device, try_to_read, &(struct reading){frame, pixels})) ==
           VK_NOT_READY)
        usleep(COPY_POLL_MICROSECONDS);
    return result;
}
