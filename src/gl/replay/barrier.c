#include "gl/replay/barrier.h"
#include "gl/replay/rendering.h"
#include "gl/resource/buffer_view.h"
#include "gl/transfer/mirror.h"

#define SHADER_STORE_BITS (GL_SHADER_STORAGE_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT)

/* Storage may be read as a texture, and transfers may be draws or dispatches of our own. */
#define SHADER_BITS (SHADER_STORE_BITS | GL_TEXTURE_FETCH_BARRIER_BIT)
#define TRANSFER_BITS                                                                              \
    (GL_BUFFER_UPDATE_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT |  \
     GL_FRAMEBUFFER_BARRIER_BIT | SHADER_BITS)

static const struct {
    VkAccessFlags2 access;
    GLbitfield bits;
} barrier_bits[] = {
    {VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT, GL_COMMAND_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT},
    {VK_ACCESS_2_INDEX_READ_BIT, GL_ELEMENT_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT, GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT},
    {VK_ACCESS_2_UNIFORM_READ_BIT, GL_UNIFORM_BARRIER_BIT},
    {VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_2_SHADER_SAMPLED_READ_BIT,
     GL_TEXTURE_FETCH_BARRIER_BIT},
    {VK_ACCESS_2_SHADER_READ_BIT, SHADER_BITS | GL_UNIFORM_BARRIER_BIT},
    {VK_ACCESS_2_SHADER_STORAGE_READ_BIT, SHADER_BITS},
    {VK_ACCESS_2_SHADER_WRITE_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, SHADER_STORE_BITS},
    {VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT |
         VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
         VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
     GL_FRAMEBUFFER_BARRIER_BIT},
    {VK_ACCESS_2_TRANSFER_READ_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT, TRANSFER_BITS},
    {VK_ACCESS_2_HOST_READ_BIT | VK_ACCESS_2_HOST_WRITE_BIT,
     GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT},
    {VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT, GL_ALL_BARRIER_BITS},
};

static void issue(struct gl_replay *replay, GLbitfield bits)
{
    replay->unseen_writes &= ~bits;
    if (bits && !GL_HAS(replay->context->caps, ARB_buffer_storage))
        bits &= ~(GLbitfield)GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT;
    if (bits)
        glMemoryBarrier(bits);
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

/* A subpass may read what it has drawn only across one of these. */
static void order_feedback(const struct gl_caps *caps)
{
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

    replay->order_next_write = true;
    issue(replay, bits & replay->unseen_writes);
    replay_next_epoch(replay);

    if (replay->rendering.begun) {
        if (bits & GL_TEXTURE_FETCH_BARRIER_BIT)
            order_feedback(replay->context->caps);
        replay_acquire_attachments(replay);
    }
}

void replay_before_shader_writes(struct gl_replay *replay)
{
    /* Without this, a store could overtake a read from before the last Vulkan barrier. */
    if (replay->order_next_write)
        issue(replay, SHADER_STORE_BITS);
    replay->unseen_writes = TRANSFER_BITS | GL_COMMAND_BARRIER_BIT | GL_ELEMENT_ARRAY_BARRIER_BIT |
                            GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT |
                            GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT;
}
