#include "gl/replay/rendering.h"
#include "gl/replay/barrier.h"
#include "gl/replay/second_source.h"
#include "gl/resource/borrow.h"
#include "gl/resource/condition.h"
#include "gl/transfer/mirror.h"

static GLenum attachment_point(uint32_t index)
{
    return index == ATTACHMENT_DEPTH     ? GL_DEPTH_ATTACHMENT
           : index == ATTACHMENT_STENCIL ? GL_STENCIL_ATTACHMENT
                                         : GL_COLOR_ATTACHMENT0 + index;
}

static bool is_layered(const struct cmd_begin_rendering *begun)
{
    return !begun->view_mask && begun->layer_count > 1;
}

void replay_acquire_attachments(struct gl_replay *replay)
{
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        struct gl_image_view *view = replay->rendering.begun->attachments[i].view;
        if (view && view->is_copy)
            gl_image_view_acquire(replay->context, view, true);
    }
}

static void detach(struct rendering *rendering, uint32_t mask)
{
    FOR_EACH_BIT (i, mask)
        glNamedFramebufferTexture(rendering->framebuffer, attachment_point(i), 0, 0);
    rendering->attached_mask &= ~mask;
}

/* An attachment would keep a destroyed image's memory alive. */
void replay_detach_all(struct gl_replay *replay)
{
    if (!replay->rendering.begun)
        detach(&replay->rendering, replay->rendering.attached_mask);
}

static void attach(struct gl_replay *replay)
{
    struct rendering *rendering = &replay->rendering;
    const struct cmd_begin_rendering *begun = rendering->begun;
    GLuint framebuffer = rendering->framebuffer;
    GLenum draw_buffers[MAX_COLOR_ATTACHMENTS] = {GL_NONE};
    uint32_t mask = 0;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        if (!begun->attachments[i].view)
            continue;
        mask |= BIT(i);
        gl_image_view_attach(replay->context, begun->attachments[i].view, framebuffer,
                             attachment_point(i), is_layered(begun) ? ALL_LAYERS : rendering->view);
        if (i < MAX_COLOR_ATTACHMENTS)
            draw_buffers[i] = attachment_point(i);
    }
    detach(rendering, rendering->attached_mask & ~mask);
    rendering->attached_mask = mask;
    glNamedFramebufferDrawBuffers(framebuffer, MAX_COLOR_ATTACHMENTS, draw_buffers);

    if (!mask) {
        const VkRect2D *area = &begun->area;
        glNamedFramebufferParameteri(framebuffer, GL_FRAMEBUFFER_DEFAULT_WIDTH,
                                     MAX(area->offset.x + (GLint)area->extent.width, 1));
        glNamedFramebufferParameteri(framebuffer, GL_FRAMEBUFFER_DEFAULT_HEIGHT,
                                     MAX(area->offset.y + (GLint)area->extent.height, 1));
        glNamedFramebufferParameteri(framebuffer, GL_FRAMEBUFFER_DEFAULT_LAYERS,
                                     is_layered(begun) ? (GLint)begun->layer_count : 0);
    }
    replay->dirty |=
        DIRTY_FRAMEBUFFER | BIT(GROUP_SCISSOR) | BIT(GROUP_MULTISAMPLE) | BIT(GROUP_BLEND);
    replay->stale_groups |= BIT(GROUP_BLEND); /* it is given only for what is attached */
}

/* GL's clears obey the scissor, the write masks and rasterizer discard. Vulkan's do not. */
static void prepare_clear(struct gl_replay *replay, GLuint framebuffer, VkRect2D area)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glEnable(GL_SCISSOR_TEST);
    glScissorIndexed(0, area.offset.x, area.offset.y, (GLsizei)area.extent.width,
                     (GLsizei)area.extent.height);
    glDisable(GL_RASTERIZER_DISCARD);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glStencilMask(UINT32_MAX);
    const uint32_t groups = BIT(GROUP_SCISSOR) | BIT(GROUP_RASTER) | BIT(GROUP_BLEND) |
                            BIT(GROUP_DEPTH) | BIT(GROUP_STENCIL);
    replay->dirty |= DIRTY_FRAMEBUFFER | groups;
    replay->stale_groups |= groups;
}

static void clear_color(GLint draw_buffer, VkFormat format, VkClearColorValue color)
{
    if (format_swaps_red_blue(format))
        color = swap_red_blue(color);
    if (format_is_signed_integer(format))
        glClearBufferiv(GL_COLOR, draw_buffer, color.int32);
    else if (format_is_integer(format))
        glClearBufferuiv(GL_COLOR, draw_buffer, color.uint32);
    else
        glClearBufferfv(GL_COLOR, draw_buffer, color.float32);
}

/* A GL driver may clear a part of an attachment with a quad, whose depth goes through -1..1 and
 * loses bits that a float attachment would keep. */
static bool needs_exact_depth(const struct gl_image_view *view, float depth)
{
    volatile float clip_depth = depth * 2 - 1;
    return (view->format == VK_FORMAT_D32_SFLOAT || view->format == VK_FORMAT_D32_SFLOAT_S8_UINT) &&
           clip_depth * 0.5f + 0.5f != depth;
}

static void draw_depth(struct gl_replay *replay, VkRect2D area, float depth)
{
    const bool is_conditional = replay->context->condition.is_applied;
    gl_context_borrow_for_triangle(replay->context);
    gl_condition_apply(replay->context, is_conditional);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glDepthRangeIndexed(0, depth, depth);
    glViewportIndexedf(0, (float)area.offset.x, (float)area.offset.y, (float)area.extent.width,
                       (float)area.extent.height);
    glEnable(GL_SCISSOR_TEST);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* The mask names one colour attachment, or depth, stencil or both. */
static void clear_bound(struct gl_replay *replay, uint32_t mask, const VkClearValue *value,
                        VkRect2D area)
{
    const struct cmd_begin_rendering *begun = replay->rendering.begun;
    uint32_t index = (uint32_t)__builtin_ctz(mask);
    GLint stencil = (GLint)(value->depthStencil.stencil & 0xff);
    if (index < MAX_COLOR_ATTACHMENTS)
        clear_color((GLint)index, begun->attachments[index].view->format, value->color);
    else if (mask == BIT(ATTACHMENT_DEPTH))
        glClearBufferfv(GL_DEPTH, 0, &value->depthStencil.depth);
    else if (mask == BIT(ATTACHMENT_STENCIL))
        glClearBufferiv(GL_STENCIL, 0, &stencil);
    else
        glClearBufferfi(GL_DEPTH_STENCIL, 0, value->depthStencil.depth, stencil);

    if (index == ATTACHMENT_DEPTH && QUIRK(replay->context->caps, partial_clears_round_depth) &&
        needs_exact_depth(begun->attachments[index].view, value->depthStencil.depth))
        draw_depth(replay, area, value->depthStencil.depth);
}

static void clear(struct gl_replay *replay, uint32_t mask, const VkClearValue *value,
                  const VkClearRect *rect)
{
    const struct cmd_begin_rendering *begun = replay->rendering.begun;
    mask &= replay->rendering.attached_mask;
    if (!mask)
        return;
    if (!is_layered(begun)) {
        prepare_clear(replay, replay->rendering.framebuffer, rect->rect);
        clear_bound(replay, mask, value, rect->rect);
        return;
    }

    /* Clearing a layered attachment would reach every layer of its view. */
    GLuint framebuffer = replay->rendering.layer_framebuffer;
    GLenum draw_buffers[MAX_COLOR_ATTACHMENTS] = {GL_NONE};
    FOR_EACH_BIT (i, mask & bit_range(0, MAX_COLOR_ATTACHMENTS))
        draw_buffers[i] = attachment_point(i);
    glNamedFramebufferDrawBuffers(framebuffer, MAX_COLOR_ATTACHMENTS, draw_buffers);
    prepare_clear(replay, framebuffer, rect->rect);
    for (uint32_t layer = 0; layer < rect->layerCount; layer++) {
        FOR_EACH_BIT (i, mask)
            gl_image_view_attach(replay->context, begun->attachments[i].view, framebuffer,
                                 attachment_point(i), rect->baseArrayLayer + layer);
        clear_bound(replay, mask, value, rect->rect);
    }
    FOR_EACH_BIT (i, mask)
        glNamedFramebufferTexture(framebuffer, attachment_point(i), 0, 0);
}

void replay_clear_attachment(struct gl_replay *replay, const struct cmd_clear_attachment *command)
{
    const VkClearAttachment *attachment = &command->attachment;
    uint32_t mask = 0;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        if ((attachment->aspectMask & attachment_aspect(i)) &&
            (i >= MAX_COLOR_ATTACHMENTS || i == attachment->colorAttachment))
            mask |= BIT(i);
    }
    if (replay->context->condition.is_begun &&
        QUIRK(replay->context->caps, skipped_clears_drop_others))
        glFlush();
    gl_condition_apply(replay->context, true);
    if (replay->rendering.begun)
        clear(replay, mask, &attachment->clearValue, &command->rect);
}

/* GL can let go only of the whole of what is attached. */
static void discard(struct gl_replay *replay, bool is_after)
{
    const struct cmd_begin_rendering *begun = replay->rendering.begun;
    const VkRect2D *area = &begun->area;
    GLenum points[ATTACHMENT_COUNT];
    GLsizei count = 0;
    FOR_EACH_BIT (i, area->offset.x || area->offset.y ? 0 : replay->rendering.attached_mask) {
        const struct rendering_attachment *attachment = &begun->attachments[i];
        const struct gl_image_view *view = attachment->view;
        if ((is_after ? attachment->discards_after : attachment->discards_before) &&
            area->extent.width >= view->extent.width &&
            area->extent.height >= view->extent.height &&
            (!is_layered(begun) || begun->layer_count >= view->layer_count))
            points[count++] = attachment_point(i);
    }
    if (count)
        glInvalidateNamedFramebufferData(replay->rendering.framebuffer, count, points);
}

/* An input attachment is known by the pipeline that reads it. A depth attachment that is read-only
 * may be sampled as any other texture. */
static void prepare_feedback(struct gl_replay *replay, uint32_t cleared_mask)
{
    struct rendering *rendering = &replay->rendering;
    VkImageUsageFlags usage = 0, kept_depth_usage = 0;
    FOR_EACH_BIT (i, rendering->attached_mask) {
        usage |= rendering->begun->attachments[i].view->usage;
        if (i >= ATTACHMENT_DEPTH && !(cleared_mask & BIT(i)))
            kept_depth_usage |= rendering->begun->attachments[i].view->usage;
    }
    rendering->may_feed_back = usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    if (kept_depth_usage & VK_IMAGE_USAGE_SAMPLED_BIT)
        replay_order_feedback(replay);
}

static void begin_view(struct gl_replay *replay, uint32_t view)
{
    const struct cmd_begin_rendering *begun = replay->rendering.begun;
    replay->rendering.view = view;
    replay_set_system_word(replay, SYSTEM_VIEW_INDEX, view);
    attach(replay);
    discard(replay, false);

    const VkClearRect whole = {begun->area, 0, begun->layer_count};
    uint32_t mask = 0;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++)
        mask |= (begun->attachments[i].clear_views & BIT(view)) ? BIT(i) : 0;
    FOR_EACH_BIT (i, mask & bit_range(0, MAX_COLOR_ATTACHMENTS))
        clear(replay, BIT(i), &begun->attachments[i].clear_value, &whole);

    const VkClearValue depth_stencil = {
        .depthStencil = {begun->attachments[ATTACHMENT_DEPTH].clear_value.depthStencil.depth,
                         begun->attachments[ATTACHMENT_STENCIL].clear_value.depthStencil.stencil}};
    clear(replay, mask & ~bit_range(0, MAX_COLOR_ATTACHMENTS), &depth_stencil, &whole);
    prepare_feedback(replay, mask);
}

void replay_begin_rendering(struct gl_replay *replay, const struct cmd_begin_rendering *command)
{
    struct rendering *rendering = &replay->rendering;
    if (QUIRK(replay->context->caps, second_source_lingers))
        replay_forget_second_source(replay);
    rendering->begun = command;
    rendering->view_ordinal = 0;
    if (bit_count(command->view_mask) > 1)
        rendering->state_at_begin = replay->state;
    replay_acquire_attachments(replay);
    begin_view(replay, command->view_mask ? (uint32_t)__builtin_ctz(command->view_mask) : 0);
}

static void resolve(struct gl_context *context, const struct cmd_begin_rendering *begun,
                    uint32_t index)
{
    const struct rendering_attachment *attachment = &begun->attachments[index];
    uint32_t layer_end = begun->view_mask ? 32 : begun->layer_count;
    for (uint32_t layer = 0; layer < layer_end; layer++) {
        if (!begun->view_mask || (begun->view_mask & BIT(layer)))
            gl_image_view_resolve(context, attachment->view, attachment->resolve_view,
                                  attachment_aspect(index), attachment->resolve_mode, begun->area,
                                  layer);
    }
}

const struct command *replay_end_rendering(struct gl_replay *replay, const struct command *end)
{
    struct rendering *rendering = &replay->rendering;
    const struct cmd_begin_rendering *begun = rendering->begun;
    if (!begun)
        return end;

    uint32_t views_left = begun->view_mask & ~bit_range(0, rendering->view + 1);
    if (views_left) {
        replay->state = rendering->state_at_begin;
        replay->dirty |= DIRTY_GRAPHICS | DIRTY_SHADERS;
        rendering->view_ordinal++;
        begin_view(replay, (uint32_t)__builtin_ctz(views_left));
        return &begun->head;
    }

    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        if (begun->attachments[i].view && begun->attachments[i].resolve_view)
            resolve(replay->context, begun, i);
    }
    discard(replay, true);
    rendering->begun = NULL;
    rendering->view_ordinal = 0;
    replay_next_epoch(replay);
    return end;
}
