#include "gl/replay/barrier.h"
#include "gl/replay/address_windows.h"
#include "gl/replay/rendering.h"
#include "gl/resource/buffer_view.h"
#include "gl/transfer/mirror.h"

#define SHADER_STORE_BITS (GL_SHADER_STORAGE_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT)

/* Indirect commands may be patched by a shader, and feed a vertex input. A block or an image may be
 * read as a texture, and transfers may be draws or dispatches of our own. */
#define SHADER_BITS (SHADER_STORE_BITS | GL_TEXTURE_FETCH_BARRIER_BIT)
#define TRANSFER_BITS                                                                              \
    (GL_BUFFER_UPDATE_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT |  \
     GL_FRAMEBUFFER_BARRIER_BIT | GL_QUERY_BUFFER_BARRIER_BIT | SHADER_BITS)

#define FEEDBACK_ACCESS                                                                            \
    (VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_2_SHADER_SAMPLED_READ_BIT |                 \
     VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_SHADER_READ_BIT |                           \
     VK_ACCESS_2_MEMORY_READ_BIT)

static const struct {
    VkAccessFlags2 access;
    GLbitfield bits;
} barrier_bits[] = {
    {VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT,
     GL_COMMAND_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT | GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT, GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT, GL_TRANSFORM_FEEDBACK_BARRIER_BIT},
    {VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT |
         VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT,
     GL_BUFFER_UPDATE_BARRIER_BIT},
    {VK_ACCESS_2_INDEX_READ_BIT, GL_ELEMENT_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT, GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_UNIFORM_READ_BIT, GL_UNIFORM_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT},
    {VK_ACCESS_2_SHADER_SAMPLED_READ_BIT, GL_TEXTURE_FETCH_BARRIER_BIT},
    {VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT,
     GL_TEXTURE_FETCH_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT},
    {VK_ACCESS_2_SHADER_READ_BIT, SHADER_BITS | GL_UNIFORM_BARRIER_BIT},
    {VK_ACCESS_2_SHADER_STORAGE_READ_BIT, SHADER_BITS},
    {VK_ACCESS_2_SHADER_WRITE_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, SHADER_STORE_BITS},
    {VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT |
         VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
         VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
     GL_FRAMEBUFFER_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT}, /* a resolve may be a draw */
    {VK_ACCESS_2_TRANSFER_READ_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT, TRANSFER_BITS},
    {VK_ACCESS_2_HOST_READ_BIT | VK_ACCESS_2_HOST_WRITE_BIT,
     GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT},
    {VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT, GL_ALL_BARRIER_BITS},
};

static void issue(struct gl_replay *replay, GLbitfield bits)
{
    replay->unseen_writes &= ~bits;
    if (!bits)
        return;
    const struct gl_caps *caps = replay->context->caps;
    if (!GL_HAS(caps, ARB_query_buffer_object))
        bits &= ~(GLbitfield)GL_QUERY_BUFFER_BARRIER_BIT;
    const GLbitfield mapped =
        GL_HAS(caps, ARB_buffer_storage) ? bits & GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT : 0;
    bits &= ~(GLbitfield)GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT;
    if (mapped && QUIRK(caps, mapped_barriers_stand_alone)) {
        /* Any bit but those for updates makes such a GL wait for its shaders. */
        glMemoryBarrier(bits | GL_SHADER_STORAGE_BARRIER_BIT);
        glMemoryBarrier(mapped);
    } else if (bits | mapped) {
        glMemoryBarrier(bits | mapped);
    }
    if ((bits & SHADER_STORE_BITS) == SHADER_STORE_BITS)
        replay->order_next_write = false;
}

void replay_next_epoch(struct gl_replay *replay)
{
    gl_buffer_views_flush(replay->context);
    gl_images_flush(replay->context);
    replay->context->epoch++;
    replay->dirty |= DIRTY_ALL_SETS;
}

void replay_order_feedback(struct gl_replay *replay)
{
    const struct gl_caps *caps = replay->context->caps;
    replay->rendering.may_feed_back = false;
    if (GL_HAS(caps, ARB_texture_barrier))
        glTextureBarrier();
    else if (GL_HAS(caps, NV_texture_barrier))
        glTextureBarrierNV();
    else
        glFinish();
}

void replay_barrier(struct gl_replay *replay, VkAccessFlags2 later_access)
{
    GLbitfield bits = 0;
    for (size_t i = 0; i < ARRAY_SIZE(barrier_bits); i++)
        bits |= (later_access & barrier_bits[i].access) ? barrier_bits[i].bits : 0;

    if (UNLIKELY(replay->windows))
        replay_settle_windows(replay);
    replay->order_next_write = true;
    issue(replay, bits & replay->unseen_writes);
    replay_next_epoch(replay);

    if (replay->rendering.begun) {
        if (later_access & FEEDBACK_ACCESS)
            replay_order_feedback(replay);
        replay_acquire_attachments(replay);
    }
}

void replay_before_shader_writes(struct gl_replay *replay)
{
    /* Without this, a store could overtake a read from before the last Vulkan barrier. */
    if (replay->order_next_write)
        issue(replay, SHADER_STORE_BITS);
    replay->unseen_writes = TRANSFER_BITS | GL_TRANSFORM_FEEDBACK_BARRIER_BIT |
                            GL_COMMAND_BARRIER_BIT | GL_ELEMENT_ARRAY_BARRIER_BIT |
                            GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT |
                            GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT;
}
