#include "wsi/chain.h"

VkResult try_create_chain(struct chain *chain)
{
    VkBool32 supported;
    VkSurfaceCapabilitiesKHR surface;
    VK_OK(vkGetPhysicalDeviceSurfaceSupportKHR(t.physical, 0, chain->surface, &supported));
    EXPECT(supported);
    VK_OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(t.physical, chain->surface, &surface));
    if (!chain->extent.width)
        chain->extent =
            surface.currentExtent.width == UINT32_MAX ? (VkExtent2D){4, 4} : surface.currentExtent;
    chain->format = chain->format ? chain->format : VK_FORMAT_B8G8R8A8_UNORM;

    const VkFormat view_formats[] = {chain->format, chain->view_format};
    const void *modes = INFO(SwapchainPresentModesCreateInfoEXT, .presentModeCount = 2,
                             .pPresentModes = (VkPresentModeKHR[]){
                                 chain->mode, chain->other_mode ? *chain->other_mode : 0});
    VkSwapchainCreateInfoKHR *info = INFO(
        SwapchainCreateInfoKHR,
        .pNext = INFO(ImageFormatListCreateInfo, .pNext = chain->other_mode ? modes : NULL,
                      .viewFormatCount = chain->view_format ? 2 : 0, .pViewFormats = view_formats),
        .flags = chain->view_format ? VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR : 0,
        .surface = chain->surface, .minImageCount = surface.minImageCount + 1,
        .imageFormat = chain->format, .imageExtent = chain->extent, .imageArrayLayers = 1,
        .imageUsage = chain->usage | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                      VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = surface.currentTransform,
        .compositeAlpha = chain->alpha ? chain->alpha : VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = chain->mode, .oldSwapchain = chain->old);
    return vkCreateSwapchainKHR(t.device, info, NULL, &chain->handle);
}

struct chain create_chain(struct chain chain)
{
    VK_OK(try_create_chain(&chain));
    VK_OK(vkGetSwapchainImagesKHR(t.device, chain.handle, &chain.image_count, NULL));
    EXPECT(chain.image_count <= ARRAY_SIZE(chain.images));
    VK_OK(vkGetSwapchainImagesKHR(t.device, chain.handle, &chain.image_count, chain.images));
    return chain;
}

void destroy_chain(const struct chain *chain)
{
    VK_OK(vkDeviceWaitIdle(t.device));
    vkDestroySwapchainKHR(t.device, chain->handle, NULL);
}

void destroy_chain_and_surface(const struct chain *chain)
{
    destroy_chain(chain);
    vkDestroySurfaceKHR(t.instance, chain->surface, NULL);
}

VkResult try_acquire(const struct chain *chain, uint64_t timeout_ns, uint32_t *index)
{
    VkFence fence = CREATE(Fence);
    VkResult result =
        vkAcquireNextImageKHR(t.device, chain->handle, timeout_ns, VK_NULL_HANDLE, fence, index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        VK_OK(vkWaitForFences(t.device, 1, &fence, VK_TRUE, UINT64_MAX));
    else
        EXPECT_RESULT(vkGetFenceStatus(t.device, fence), VK_NOT_READY);
    return result;
}

static const VkImageSubresourceRange color_range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

static void change_layout(VkCommandBuffer cmd, VkImage image, VkImageLayout from, VkImageLayout to)
{
    const bool presents = to == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    VkImageMemoryBarrier *change =
        INFO(ImageMemoryBarrier, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
             .dstAccessMask = presents ? 0 : VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
             .oldLayout = from, .newLayout = to, .image = image, .subresourceRange = color_range);
    vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, change);
}

struct image begin_frame(const struct chain *chain, uint32_t index)
{
    struct image image = {
        .format = chain->view_format ? chain->view_format : chain->format,
        .width = chain->extent.width,
        .height = chain->extent.height,
        .depth = 1,
        .levels = 1,
        .layers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .handle = chain->images[index],
        .aspects = VK_IMAGE_ASPECT_COLOR_BIT,
    };
    image.view = CREATE(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                        .format = image.format, .subresourceRange = color_range);
    change_layout(t.cmd, image.handle, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    return image;
}

void finish_image(const struct chain *chain, uint32_t index)
{
    change_layout(t.cmd, chain->images[index], VK_IMAGE_LAYOUT_GENERAL,
                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

VkResult end_frame(const struct chain *chain, uint32_t index)
{
    VkSemaphore drawn = CREATE(Semaphore);
    finish_image(chain, index);
    VK_OK(vkEndCommandBuffer(t.cmd));
    VK_OK(vkQueueSubmit(t.queue, 1,
                        INFO(SubmitInfo, .commandBufferCount = 1, .pCommandBuffers = &t.cmd,
                             .signalSemaphoreCount = 1, .pSignalSemaphores = &drawn),
                        VK_NULL_HANDLE));
    t.cmd = begin_commands(NULL, 0);

    VkResult own = VK_ERROR_UNKNOWN;
    VkResult result = vkQueuePresentKHR(
        t.queue, INFO(PresentInfoKHR, .pNext = chain->present_next, .waitSemaphoreCount = 1,
                      .pWaitSemaphores = &drawn, .swapchainCount = 1, .pSwapchains = &chain->handle,
                      .pImageIndices = &index, .pResults = &own));
    EXPECT_RESULT(own, result);
    return result;
}

VkSemaphore close_gate(void)
{
    VkSemaphore gate = make_timeline(0);
    submit_after(take_commands(), gate, 1);
    return gate;
}

VkResult show_color(const struct chain *chain, uint32_t color)
{
    uint32_t index;
    VkResult result = try_acquire(chain, UINT64_MAX, &index);
    if (result < 0)
        return result;
    clear_image(begin_frame(chain, index), color);
    return end_frame(chain, index);
}
