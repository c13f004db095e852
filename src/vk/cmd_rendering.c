/* Recording dynamic rendering, and lowering render passes onto it. */
#include "vk/cmd_buffer.h"
#include "vk/render_pass.h"

static struct cmd_begin_rendering *append_begin(struct stream *stream, VkRect2D area,
                                                uint32_t layers, uint32_t view_mask)
{
    struct cmd_begin_rendering *command =
        stream_append(stream, OP_BEGIN_RENDERING, 0, sizeof(*command));
    if (command)
        *command = (struct cmd_begin_rendering){
            .head = command->head, .area = area, .layer_count = layers, .view_mask = view_mask};
    return command;
}

/* A suspended rendering is simply one that resolves nothing, and a resumed one clears nothing. */
static struct rendering_attachment read_attachment(struct device *device,
                                                   const VkRenderingInfo *info,
                                                   const VkRenderingAttachmentInfo *given)
{
    if (!given || !given->imageView)
        return (struct rendering_attachment){0};
    const bool loads = !(info->flags & VK_RENDERING_RESUMING_BIT);
    const bool stores = !(info->flags & VK_RENDERING_SUSPENDING_BIT);
    const bool clears = loads && given->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
    const bool resolves = stores && given->resolveMode;
    return (struct rendering_attachment){
        .view = image_view_from_handle(device, given->imageView),
        .resolve_view = resolves ? image_view_from_handle(device, given->resolveImageView) : NULL,
        .resolve_mode = given->resolveMode,
        .clear_views = clears ? UINT32_MAX : 0,
        .discards_before = loads && given->loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .discards_after = stores && given->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE,
        .clear_value = given->clearValue,
    };
}

static VkRect2D render_area(const void *chain, VkRect2D given)
{
    const VkDeviceGroupRenderPassBeginInfo *group =
        FIND_CHAINED(chain, DEVICE_GROUP_RENDER_PASS_BEGIN_INFO);
    return group && group->deviceRenderAreaCount ? group->pDeviceRenderAreas[0] : given;
}

void vkongl_CmdBeginRendering(VkCommandBuffer handle, const VkRenderingInfo *info)
{
    struct device *device = device_of(handle);
    struct cmd_begin_rendering *command =
        append_begin(stream_of(handle), render_area(info->pNext, info->renderArea),
                     info->layerCount, info->viewMask);
    if (!command)
        return;
    for (uint32_t i = 0; i < MIN(info->colorAttachmentCount, MAX_COLOR_ATTACHMENTS); i++)
        command->attachments[i] = read_attachment(device, info, &info->pColorAttachments[i]);
    command->attachments[ATTACHMENT_DEPTH] = read_attachment(device, info, info->pDepthAttachment);
    command->attachments[ATTACHMENT_STENCIL] =
        read_attachment(device, info, info->pStencilAttachment);
}

void vkongl_CmdEndRendering(VkCommandBuffer handle)
{
    stream_append(stream_of(handle), OP_END_RENDERING, 0, sizeof(struct command));
}

void vkongl_CmdClearAttachments(VkCommandBuffer handle, uint32_t attachment_count,
                                const VkClearAttachment *attachments, uint32_t rect_count,
                                const VkClearRect *rects)
{
    for (uint32_t i = 0; i < attachment_count; i++) {
        for (uint32_t j = 0; j < rect_count; j++)
            STREAM_RECORD(stream_of(handle), struct cmd_clear_attachment, OP_CLEAR_ATTACHMENT, 0,
                          .attachment = attachments[i], .rect = rects[j]);
    }
}

/* A pipeline has to state the same locations, and its shader writes to the attachments by them. */
void vkongl_CmdSetRenderingAttachmentLocations(VkCommandBuffer handle,
                                               const VkRenderingAttachmentLocationInfo *info)
{
}

/* An input attachment is read through its descriptor, whatever its index. */
void vkongl_CmdSetRenderingInputAttachmentIndices(VkCommandBuffer handle,
                                                  const VkRenderingInputAttachmentIndexInfo *info)
{
}

/* What vkCmdBeginRenderPass gave, for the later subpasses. It is kept in the stream's memory. */
struct cmd_pass_attachments {
    struct command head;
    struct rendering_attachment items[];
};

static struct cmd_begin_rendering *begin_uses(struct cmd_buffer *buffer,
                                              const struct subpass *subpass,
                                              const struct attachment_use uses[ATTACHMENT_COUNT])
{
    const struct cmd_pass_state *state = &buffer->pass;
    struct cmd_begin_rendering *command =
        append_begin(&buffer->stream, state->area, state->layers, subpass->view_mask);
    for (uint32_t i = 0; command && i < ATTACHMENT_COUNT; i++) {
        if (uses[i].attachment != VK_ATTACHMENT_UNUSED) {
            command->attachments[i] = state->attachments->items[uses[i].attachment];
            command->attachments[i].clear_views = uses[i].clear_views;
            command->attachments[i].discards_before = uses[i].discards_before;
            command->attachments[i].discards_after = uses[i].discards_after;
        }
    }
    return command;
}

static void begin_subpass(VkCommandBuffer handle)
{
    struct cmd_buffer *buffer = cmd_buffer_from_handle(handle);
    if (!buffer->pass.attachments)
        return;
    const struct subpass *subpass = &buffer->pass.pass->subpasses[buffer->pass.subpass];
    /* Even with no dependency, a layout transition orders earlier work before the attachments' use.
     */
    cmd_record_barrier(&buffer->stream, subpass->access | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT |
                                            VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT);

    /* An aspect of a resolve attachment that is not resolved is still cleared. */
    if (subpass->resolves[ATTACHMENT_DEPTH].clear_views ||
        subpass->resolves[ATTACHMENT_STENCIL].clear_views) {
        begin_uses(buffer, subpass, subpass->resolves);
        vkongl_CmdEndRendering(handle);
    }

    struct cmd_begin_rendering *command = begin_uses(buffer, subpass, subpass->targets);
    for (uint32_t i = 0; command && i < ATTACHMENT_COUNT; i++) {
        uint32_t resolve = subpass->resolves[i].attachment;
        if (resolve != VK_ATTACHMENT_UNUSED && subpass->resolve_modes[i]) {
            command->attachments[i].resolve_view = buffer->pass.attachments->items[resolve].view;
            command->attachments[i].resolve_mode = subpass->resolve_modes[i];
        }
    }
}

void vkongl_CmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                                const VkSubpassBeginInfo *begin)
{
    struct cmd_buffer *buffer = cmd_buffer_from_handle(handle);
    const struct render_pass *pass = render_pass_from_handle(info->renderPass);
    const struct framebuffer *framebuffer = framebuffer_from_handle(info->framebuffer);
    const VkRenderPassAttachmentBeginInfo *imageless =
        FIND_CHAINED(info->pNext, RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    const VkImageView *views =
        imageless && !framebuffer->view_count ? imageless->pAttachments : framebuffer->views;

    struct cmd_pass_attachments *attachments = stream_append(
        &buffer->stream, OP_DATA, 0,
        sizeof(*attachments) + pass->attachment_count * sizeof(attachments->items[0]));
    for (uint32_t i = 0; attachments && i < pass->attachment_count; i++) {
        attachments->items[i] =
            (struct rendering_attachment){.view = image_view_from_handle(buffer->device, views[i])};
        if (i < info->clearValueCount && info->pClearValues)
            attachments->items[i].clear_value = info->pClearValues[i];
    }
    buffer->pass = (struct cmd_pass_state){
        .pass = pass,
        .attachments = attachments,
        .layers = framebuffer->layers,
        .area = render_area(info->pNext, info->renderArea),
    };
    begin_subpass(handle);
}

void vkongl_CmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo *begin,
                            const VkSubpassEndInfo *end)
{
    vkongl_CmdEndRendering(handle);
    cmd_buffer_from_handle(handle)->pass.subpass++;
    begin_subpass(handle);
}

void vkongl_CmdEndRenderPass2(VkCommandBuffer handle, const VkSubpassEndInfo *end)
{
    VkAccessFlags2 access = cmd_buffer_from_handle(handle)->pass.pass->access_after;
    vkongl_CmdEndRendering(handle);
    cmd_record_barrier(stream_of(handle), access);
}

void vkongl_CmdBeginRenderPass(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                               VkSubpassContents contents)
{
    vkongl_CmdBeginRenderPass2(handle, info, &(VkSubpassBeginInfo){.contents = contents});
}

void vkongl_CmdNextSubpass(VkCommandBuffer handle, VkSubpassContents contents)
{
    vkongl_CmdNextSubpass2(handle, &(VkSubpassBeginInfo){.contents = contents},
                           &(VkSubpassEndInfo){0});
}

void vkongl_CmdEndRenderPass(VkCommandBuffer handle)
{
    vkongl_CmdEndRenderPass2(handle, &(VkSubpassEndInfo){0});
}
