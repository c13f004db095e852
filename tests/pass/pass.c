#include "pass/pass.h"

static const VkSubpassDependency attachments_to_inputs = {
    .srcStageMask =
        VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT,
    .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT |
                    VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT |
                    VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
    .srcAccessMask =
        VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
    .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT |
                     VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
                     VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
    .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT,
};

struct pass make_pass(const void *next, uint32_t attachment_count,
                      const struct attachment *attachments, uint32_t subpass_count,
                      const VkSubpassDescription *subpasses)
{
    struct pass pass = {.attachment_count = attachment_count};
    VkAttachmentDescription descriptions[ARRAY_SIZE(pass.clears)];
    VkImageView views[ARRAY_SIZE(pass.clears)];
    for (uint32_t i = 0; i < attachment_count; i++) {
        struct attachment attachment = attachments[i];
        descriptions[i] = (VkAttachmentDescription){.format = attachment.image.format,
                                                    .samples = attachment.image.samples,
                                                    .loadOp = attachment.load,
                                                    .stencilLoadOp = attachment.load,
                                                    .initialLayout = GENERAL,
                                                    .finalLayout = GENERAL};
        views[i] = attachment.image.view;
        pass.clears[i] = attachment.clear;
    }
    VkSubpassDependency dependencies[8];
    for (uint32_t i = 0; i < 2 * subpass_count - 1; i++) {
        dependencies[i] = attachments_to_inputs;
        dependencies[i].srcSubpass = i / 2;
        dependencies[i].dstSubpass = (i + 1) / 2;
        dependencies[i].dependencyFlags |= next ? VK_DEPENDENCY_VIEW_LOCAL_BIT : 0;
    }
    pass.handle =
        CREATE(RenderPass, .pNext = next, .attachmentCount = attachment_count,
               .pAttachments = descriptions, .subpassCount = subpass_count, .pSubpasses = subpasses,
               .dependencyCount = 2 * subpass_count - 1, .pDependencies = dependencies);
    pass.framebuffer =
        CREATE(Framebuffer, .renderPass = pass.handle, .attachmentCount = attachment_count,
               .pAttachments = views, .width = 4, .height = 4, .layers = 1);
    return pass;
}

void begin_pass(const struct pass *pass, VkRect2D area, VkSubpassContents contents)
{
    set_viewport(4, 4);
    vkCmdSetScissor(t.cmd, 0, 1, &area);
    vkCmdBeginRenderPass(t.cmd,
                         INFO(RenderPassBeginInfo, .renderPass = pass->handle,
                              .framebuffer = pass->framebuffer, .renderArea = area,
                              .clearValueCount = pass->attachment_count,
                              .pClearValues = pass->clears),
                         contents);
}

void next_subpass(void)
{
    vkCmdNextSubpass(t.cmd, VK_SUBPASS_CONTENTS_INLINE);
    set_viewport(4, 4); /* with multiview, state does not outlast a subpass */
}

void end_pass(void)
{
    vkCmdEndRenderPass(t.cmd);
    barrier();
}

void feedback_barrier(void)
{
    vkCmdPipelineBarrier(t.cmd, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1,
                         INFO(MemoryBarrier, .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                              .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT),
                         0, NULL, 0, NULL);
}
