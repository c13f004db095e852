#include "vk/render_pass.h"

/* An attachment, while a pass is being read from either form of create info. */
struct attachment_history {
    VkFormat format;
    VkAttachmentLoadOp loads[2]; /* of its colour or depth, and of its stencil */
    VkAttachmentStoreOp stores[2];
    uint32_t used_views[2]; /* so far */
};

struct pass_builder {
    struct render_pass *pass;
    struct attachment_history *attachments;
    const VkAllocationCallbacks *allocator;
};

static VkResult begin_pass(struct pass_builder *builder, struct device *device,
                           const VkAllocationCallbacks *allocator, uint32_t attachment_count,
                           uint32_t subpass_count)
{
    builder->allocator = device_allocator(device, allocator);
    builder->pass = object_create(
        device, allocator, sizeof(struct render_pass) + subpass_count * sizeof(struct subpass));
    if (!builder->pass)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    builder->attachments =
        host_zalloc(builder->allocator, attachment_count * sizeof(struct attachment_history),
                    VK_SYSTEM_ALLOCATION_SCOPE_COMMAND);
    if (!builder->attachments) {
        object_destroy(device, allocator, builder->pass);
        return OUT_OF_HOST_MEMORY();
    }

    builder->pass->attachment_count = attachment_count;
    builder->pass->subpass_count = subpass_count;
    for (uint32_t i = 0; i < subpass_count; i++) {
        struct subpass *subpass = &builder->pass->subpasses[i];
        for (uint32_t index = 0; index < ATTACHMENT_COUNT; index++)
            subpass->targets[index].attachment = subpass->resolves[index].attachment =
                VK_ATTACHMENT_UNUSED;
    }
    return VK_SUCCESS;
}

/* Both forms of description have these members. */
#define HISTORY_OF(given)                                                                          \
    (struct attachment_history)                                                                    \
    {                                                                                              \
        .format = (given).format, .loads = {(given).loadOp, (given).stencilLoadOp}, .stores = {    \
            (given).storeOp,                                                                       \
            (given).stencilStoreOp                                                                 \
        }                                                                                          \
    }

static struct attachment_use use_attachment(struct pass_builder *builder,
                                            const struct subpass *subpass, uint32_t index,
                                            uint32_t attachment)
{
    if (attachment == VK_ATTACHMENT_UNUSED)
        return (struct attachment_use){.attachment = VK_ATTACHMENT_UNUSED};
    struct attachment_history *history = &builder->attachments[attachment];
    if (!(format_aspects(history->format) & attachment_aspect(index)))
        return (struct attachment_use){.attachment = VK_ATTACHMENT_UNUSED};

    bool stencil = index == ATTACHMENT_STENCIL;
    uint32_t first_views = MAX(subpass->view_mask, 1) & ~history->used_views[stencil];
    /* Only in the last subpass is it sure that nothing reads the attachment later. */
    const bool is_first = !history->used_views[stencil];
    const bool is_last = subpass == &builder->pass->subpasses[builder->pass->subpass_count - 1];
    history->used_views[stencil] |= first_views;
    return (struct attachment_use){
        attachment, history->loads[stencil] == VK_ATTACHMENT_LOAD_OP_CLEAR ? first_views : 0,
        is_first && history->loads[stencil] == VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        is_last && history->stores[stencil] == VK_ATTACHMENT_STORE_OP_DONT_CARE};
}

static void add_target(struct pass_builder *builder, struct subpass *subpass, uint32_t index,
                       uint32_t attachment, uint32_t resolve, VkResolveModeFlagBits resolve_mode)
{
    subpass->targets[index] = use_attachment(builder, subpass, index, attachment);
    subpass->resolves[index] = use_attachment(builder, subpass, index, resolve);
    subpass->resolves[index].discards_after = false;
    if (subpass->targets[index].attachment == VK_ATTACHMENT_UNUSED)
        return;
    subpass->formats[index] = builder->attachments[attachment].format;
    subpass->resolve_modes[index] = resolve_mode;
}

static void add_color(struct pass_builder *builder, struct subpass *subpass, uint32_t index,
                      uint32_t attachment, uint32_t resolve)
{
    if (index >= MAX_COLOR_ATTACHMENTS || attachment == VK_ATTACHMENT_UNUSED)
        return;
    add_target(builder, subpass, index, attachment, resolve,
               format_is_integer(builder->attachments[attachment].format)
                   ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                   : VK_RESOLVE_MODE_AVERAGE_BIT);
    /* The resolve overwrites all that a clear would. */
    subpass->resolves[index].clear_views = 0;
}

static void add_depth_stencil(struct pass_builder *builder, struct subpass *subpass,
                              uint32_t attachment, const void *chain)
{
    const VkSubpassDescriptionDepthStencilResolve *info =
        FIND_CHAINED(chain, SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE);
    bool resolves = info && info->pDepthStencilResolveAttachment;
    uint32_t resolve =
        resolves ? info->pDepthStencilResolveAttachment->attachment : VK_ATTACHMENT_UNUSED;
    add_target(builder, subpass, ATTACHMENT_DEPTH, attachment, resolve,
               resolves ? info->depthResolveMode : VK_RESOLVE_MODE_NONE);
    add_target(builder, subpass, ATTACHMENT_STENCIL, attachment, resolve,
               resolves ? info->stencilResolveMode : VK_RESOLVE_MODE_NONE);
}

static void add_input(struct subpass *subpass, uint32_t attachment)
{
    subpass->reads_own_depth |= attachment != VK_ATTACHMENT_UNUSED &&
                                (attachment == subpass->targets[ATTACHMENT_DEPTH].attachment ||
                                 attachment == subpass->targets[ATTACHMENT_STENCIL].attachment);
}

static void add_dependency(struct render_pass *pass, uint32_t earlier, uint32_t later,
                           VkAccessFlags2 access)
{
    if (later == VK_SUBPASS_EXTERNAL)
        pass->access_after |= access;
    else if (later != earlier)
        pass->subpasses[later].access |= access;
}

static VkResult end_pass(struct pass_builder *builder, VkRenderPass *handle)
{
    host_free(builder->allocator, builder->attachments);
    *handle = render_pass_to_handle(builder->pass);
    return VK_SUCCESS;
}

VkResult vkongl_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *info,
                                  const VkAllocationCallbacks *allocator, VkRenderPass *handle)
{
    struct pass_builder builder;
    VkResult result = begin_pass(&builder, device_from_handle(device), allocator,
                                 info->attachmentCount, info->subpassCount);
    if (result != VK_SUCCESS)
        return result;
    for (uint32_t i = 0; i < info->attachmentCount; i++)
        builder.attachments[i] = HISTORY_OF(info->pAttachments[i]);

    for (uint32_t i = 0; i < info->subpassCount; i++) {
        const VkSubpassDescription2 *given = &info->pSubpasses[i];
        struct subpass *subpass = &builder.pass->subpasses[i];
        subpass->view_mask = given->viewMask;
        for (uint32_t index = 0; index < given->colorAttachmentCount; index++)
            add_color(&builder, subpass, index, given->pColorAttachments[index].attachment,
                      given->pResolveAttachments ? given->pResolveAttachments[index].attachment
                                                 : VK_ATTACHMENT_UNUSED);
        if (given->pDepthStencilAttachment)
            add_depth_stencil(&builder, subpass, given->pDepthStencilAttachment->attachment,
                              given->pNext);
        for (uint32_t index = 0; index < given->inputAttachmentCount; index++)
            add_input(subpass, given->pInputAttachments[index].attachment);
    }

    for (uint32_t i = 0; i < info->dependencyCount; i++) {
        const VkSubpassDependency2 *given = &info->pDependencies[i];
        const VkMemoryBarrier2 *barrier = FIND_CHAINED(given->pNext, MEMORY_BARRIER_2);
        add_dependency(builder.pass, given->srcSubpass, given->dstSubpass,
                       barrier ? barrier->dstAccessMask : given->dstAccessMask);
    }
    return end_pass(&builder, handle);
}

VkResult vkongl_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkRenderPass *handle)
{
    const VkRenderPassMultiviewCreateInfo *multiview =
        FIND_CHAINED(info->pNext, RENDER_PASS_MULTIVIEW_CREATE_INFO);
    struct pass_builder builder;
    VkResult result = begin_pass(&builder, device_from_handle(device), allocator,
                                 info->attachmentCount, info->subpassCount);
    if (result != VK_SUCCESS)
        return result;
    for (uint32_t i = 0; i < info->attachmentCount; i++)
        builder.attachments[i] = HISTORY_OF(info->pAttachments[i]);

    for (uint32_t i = 0; i < info->subpassCount; i++) {
        const VkSubpassDescription *given = &info->pSubpasses[i];
        struct subpass *subpass = &builder.pass->subpasses[i];
        subpass->view_mask = multiview && multiview->subpassCount ? multiview->pViewMasks[i] : 0;
        for (uint32_t index = 0; index < given->colorAttachmentCount; index++)
            add_color(&builder, subpass, index, given->pColorAttachments[index].attachment,
                      given->pResolveAttachments ? given->pResolveAttachments[index].attachment
                                                 : VK_ATTACHMENT_UNUSED);
        if (given->pDepthStencilAttachment)
            add_depth_stencil(&builder, subpass, given->pDepthStencilAttachment->attachment, NULL);
        for (uint32_t index = 0; index < given->inputAttachmentCount; index++)
            add_input(subpass, given->pInputAttachments[index].attachment);
    }

    for (uint32_t i = 0; i < info->dependencyCount; i++)
        add_dependency(builder.pass, info->pDependencies[i].srcSubpass,
                       info->pDependencies[i].dstSubpass, info->pDependencies[i].dstAccessMask);
    return end_pass(&builder, handle);
}

void vkongl_DestroyRenderPass(VkDevice device, VkRenderPass handle,
                              const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, render_pass_from_handle(handle));
}

void vkongl_GetRenderAreaGranularity(VkDevice device, VkRenderPass pass, VkExtent2D *granularity)
{
    *granularity = (VkExtent2D){1, 1};
}

void vkongl_GetRenderingAreaGranularity(VkDevice device, const VkRenderingAreaInfo *info,
                                        VkExtent2D *granularity)
{
    *granularity = (VkExtent2D){1, 1};
}

VkResult vkongl_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                                  const VkAllocationCallbacks *allocator, VkFramebuffer *handle)
{
    uint32_t count =
        (info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) ? 0 : info->attachmentCount;
    struct framebuffer *framebuffer = object_create(
        device_from_handle(device), allocator, sizeof(*framebuffer) + count * sizeof(VkImageView));
    if (!framebuffer)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    framebuffer->layers = info->layers;
    framebuffer->view_count = count;
    for (uint32_t i = 0; i < count; i++)
        framebuffer->views[i] = info->pAttachments[i];
    *handle = framebuffer_to_handle(framebuffer);
    return VK_SUCCESS;
}

void vkongl_DestroyFramebuffer(VkDevice device, VkFramebuffer handle,
                               const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, framebuffer_from_handle(handle));
}
