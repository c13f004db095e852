/* What holds for every surface, on the one that needs no server. */
#include "wsi/chain.h"

#define HEADLESS .instance_extensions = "VK_EXT_headless_surface VK_EXT_swapchain_colorspace"

static VkSurfaceKHR make_surface(void)
{
    VkSurfaceKHR surface;
    VK_OK(
        vkCreateHeadlessSurfaceEXT(t.instance, INFO(HeadlessSurfaceCreateInfoEXT), NULL, &surface));
    return surface;
}

TEST(headless, both_forms_of_each_query_agree, HEADLESS)
{
    VkPhysicalDeviceSurfaceInfo2KHR *info =
        INFO(PhysicalDeviceSurfaceInfo2KHR, .surface = make_surface());
    VkSurfaceCapabilitiesKHR plain;
    VkSurfaceCapabilities2KHR *extended = INFO(SurfaceCapabilities2KHR);
    VK_OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(t.physical, info->surface, &plain));
    VK_OK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(t.physical, info, extended));
    EXPECT_BYTES(&extended->surfaceCapabilities, &plain, sizeof(plain));
    EXPECT_EQ(plain.currentExtent.width, UINT32_MAX);
    EXPECT_EQ(plain.maxImageExtent.width, t.limits.maxImageDimension2D);

    VkSurfaceFormatKHR first;
    VkSurfaceFormat2KHR *first2 = INFO(SurfaceFormat2KHR);
    EXPECT_RESULT(
        vkGetPhysicalDeviceSurfaceFormatsKHR(t.physical, info->surface, &(uint32_t){1}, &first),
        VK_INCOMPLETE);
    EXPECT_RESULT(vkGetPhysicalDeviceSurfaceFormats2KHR(t.physical, info, &(uint32_t){1}, first2),
                  VK_INCOMPLETE);
    EXPECT_BYTES(&first2->surfaceFormat, &first, sizeof(first));
    EXPECT_EQ(first2->sType, VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR);
    vkDestroySurfaceKHR(t.instance, info->surface, NULL);
}

TEST(headless, the_device_group_presents_locally, HEADLESS)
{
    VkSurfaceKHR surface = make_surface();
    VkDeviceGroupPresentCapabilitiesKHR *group =
        INFO(DeviceGroupPresentCapabilitiesKHR, .presentMask = {7, 7});
    VK_OK(vkGetDeviceGroupPresentCapabilitiesKHR(t.device, group));
    EXPECT_WORDS(group->presentMask, 1, 0);
    VkDeviceGroupPresentModeFlagsKHR modes;
    VK_OK(vkGetDeviceGroupSurfacePresentModesKHR(t.device, surface, &modes));
    EXPECT_EQ(modes, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
    vkDestroySurfaceKHR(t.instance, surface, NULL);
}

TEST(headless, every_image_comes_round_and_keeps_what_is_drawn, HEADLESS, .vkongl_only = true)
{
    struct chain chain =
        make_chain(make_surface(), .format = VK_FORMAT_R8G8B8A8_UNORM, .mode = FIFO);
    uint32_t seen = 0;
    for (uint32_t frame = 0, index; frame < 2 * chain.image_count; frame++) {
        VK_OK(try_acquire(&chain, UINT64_MAX, &index));
        struct image image = begin_frame(&chain, index);
        clear_image(image, frame % 2 ? RED : BLUE);
        EXPECT_FILLED(image, frame % 2 ? RED : BLUE);
        VK_OK(end_frame(&chain, index));
        seen |= BIT(index);
    }
    EXPECT_EQ(seen, bit_range(0, chain.image_count));
    destroy_chain_and_surface(&chain);
}

TEST(headless, acquiring_with_no_image_left_times_out, HEADLESS, .unvalidated = true,
     .vkongl_only = true)
{
    struct chain chain = make_chain(make_surface(), .mode = FIFO);
    uint32_t index = 0, again;
    for (uint32_t i = 0; i < chain.image_count; i++)
        VK_OK(try_acquire(&chain, 0, &index));
    EXPECT_RESULT(try_acquire(&chain, 0, &again), VK_NOT_READY);
    EXPECT_RESULT(try_acquire(&chain, 1000000, &again), VK_TIMEOUT);

    begin_frame(&chain, index);
    VK_OK(end_frame(&chain, index));
    VK_OK(try_acquire(&chain, UINT64_MAX, &again));
    EXPECT_EQ(again, index);
    destroy_chain_and_surface(&chain);
}

TEST(headless, a_surface_takes_one_swapchain, HEADLESS, .unvalidated = true, .vkongl_only = true)
{
    struct chain chain = make_chain(make_surface(), .mode = FIFO);
    struct chain second = {chain.surface, .mode = FIFO};
    EXPECT_RESULT(try_create_chain(&second), VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    EXPECT_MESSAGE("already has a swapchain");
    VK_OK(show_color(&chain, RED));

    destroy_chain(&chain);
    second = create_chain(second);
    VK_OK(show_color(&second, RED));
    destroy_chain_and_surface(&second);
}

TEST(headless, an_image_bound_to_the_swapchain_shares_its_texels, HEADLESS, .vkongl_only = true)
{
    struct chain chain =
        make_chain(make_surface(), .format = VK_FORMAT_R8G8B8A8_UNORM, .mode = FIFO);
    uint32_t index;
    VK_OK(try_acquire(&chain, UINT64_MAX, &index));
    struct image image = begin_frame(&chain, index);

    struct chain alias = chain;
    alias.images[index] =
        CREATE(Image, .pNext = INFO(ImageSwapchainCreateInfoKHR, .swapchain = chain.handle),
               .imageType = VK_IMAGE_TYPE_2D, .format = chain.format, .extent = {4, 4, 1},
               .mipLevels = 1, .arrayLayers = 1, .samples = VK_SAMPLE_COUNT_1_BIT,
               .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                        VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    VK_OK(vkBindImageMemory2(t.device, 1,
                             INFO(BindImageMemoryInfo, .image = alias.images[index],
                                  .pNext = INFO(BindImageMemorySwapchainInfoKHR,
                                                .swapchain = chain.handle, .imageIndex = index))));
    struct image other = begin_frame(&alias, index);
    clear_image(other, GREEN);
    EXPECT_FILLED(image, GREEN);
    DESTROY(other.view);
    DESTROY(other.handle);
    destroy_chain_and_surface(&chain);
}

#define GATED HEADLESS, .unvalidated = true, .vkongl_only = true

TEST(headless, an_image_comes_back_only_once_its_last_frame_is_drawn, GATED)
{
    const VkPresentModeKHR modes[] = {FIFO, MAILBOX};
    for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
        struct chain chain = make_chain(make_surface(), .mode = modes[i]);
        VkSemaphore gate = close_gate();
        for (uint32_t frame = 0; frame < chain.image_count; frame++)
            VK_OK(show_color(&chain, RED));
        uint32_t index;
        EXPECT_RESULT(try_acquire(&chain, 1000000, &index), VK_TIMEOUT);
        signal_value(gate, 1);
        VK_OK(try_acquire(&chain, UINT64_MAX, &index));
        EXPECT_EQ(timeline_value(gate), 2);
        destroy_chain_and_surface(&chain);
    }
}

TEST(headless, a_present_has_an_id_and_a_fence_to_wait_for, GATED)
{
    VkFence fence = CREATE(Fence);
    struct chain chain = make_chain(
        make_surface(), .mode = MAILBOX,
        .present_next = INFO(
            PresentIdKHR, .swapchainCount = 1, .pPresentIds = &(uint64_t){7},
            .pNext = INFO(SwapchainPresentFenceInfoEXT, .swapchainCount = 1, .pFences = &fence)));
    VkSemaphore gate = close_gate();
    VK_OK(show_color(&chain, RED));
    EXPECT_RESULT(vkWaitForPresentKHR(t.device, chain.handle, 7, 1000000), VK_TIMEOUT);
    EXPECT_RESULT(vkGetFenceStatus(t.device, fence), VK_NOT_READY);

    signal_value(gate, 1);
    VK_OK(vkWaitForPresentKHR(t.device, chain.handle, 7, UINT64_MAX));
    VK_OK(vkWaitForPresentKHR(t.device, chain.handle, 3, 0));
    EXPECT_RESULT(vkWaitForPresentKHR(t.device, chain.handle, 8, 0), VK_TIMEOUT);
    VK_OK(vkWaitForFences(t.device, 1, &fence, VK_TRUE, UINT64_MAX));
    destroy_chain_and_surface(&chain);
}

TEST(headless, a_refused_present_still_signals_its_fence, GATED)
{
    VkFence fence = CREATE(Fence);
    struct chain old = make_chain(
        make_surface(), .mode = FIFO,
        .present_next = INFO(SwapchainPresentFenceInfoEXT, .swapchainCount = 1, .pFences = &fence));
    uint32_t index;
    VK_OK(try_acquire(&old, UINT64_MAX, &index));
    begin_frame(&old, index);
    struct chain chain = make_chain(old.surface, .mode = FIFO, .old = old.handle);
    EXPECT_RESULT(end_frame(&old, index), VK_ERROR_OUT_OF_DATE_KHR);
    VK_OK(vkWaitForFences(t.device, 1, &fence, VK_TRUE, UINT64_MAX));
    destroy_chain(&old);
    destroy_chain_and_surface(&chain);
}

TEST(headless, an_image_may_be_given_back_unshown, GATED)
{
    struct chain chain = make_chain(make_surface(), .mode = FIFO);
    uint32_t index;
    for (uint32_t i = 0; i < chain.image_count; i++)
        VK_OK(try_acquire(&chain, 0, &index));
    VK_OK(vkReleaseSwapchainImagesEXT(t.device,
                                      INFO(ReleaseSwapchainImagesInfoEXT, .swapchain = chain.handle,
                                           .imageIndexCount = 1, .pImageIndices = &(uint32_t){1})));
    VK_OK(try_acquire(&chain, 0, &index));
    EXPECT_EQ(index, 1);
    destroy_chain_and_surface(&chain);
}

TEST(headless, every_mode_is_compatible_and_none_scales, HEADLESS, .vkongl_only = true)
{
    VkSurfaceKHR surface = make_surface();
    VkPresentModeKHR modes[8];
    VkSurfacePresentScalingCapabilitiesEXT *scaling =
        INFO(SurfacePresentScalingCapabilitiesEXT, .supportedPresentScaling = 1);
    VkSurfacePresentModeCompatibilityEXT *compatible =
        INFO(SurfacePresentModeCompatibilityEXT, .pNext = scaling,
             .presentModeCount = ARRAY_SIZE(modes), .pPresentModes = modes);
    VK_OK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(
        t.physical,
        INFO(PhysicalDeviceSurfaceInfo2KHR, .surface = surface,
             .pNext = INFO(SurfacePresentModeEXT, .presentMode = IMMEDIATE)),
        INFO(SurfaceCapabilities2KHR, .pNext = compatible)));
    EXPECT_EQ(compatible->presentModeCount, 4);
    EXPECT_WORDS(modes, IMMEDIATE, FIFO, MAILBOX, RELAXED);
    EXPECT_EQ(scaling->supportedPresentScaling, 0);
    EXPECT_EQ(scaling->minScaledImageExtent.width, 1);
    vkDestroySurfaceKHR(t.instance, surface, NULL);
}

TEST(headless, no_surface_is_protected, .vkongl_only = true,
     .instance_extensions = "VK_EXT_headless_surface VK_KHR_surface_protected_capabilities")
{
    VkSurfaceKHR surface = make_surface();
    VkSurfaceProtectedCapabilitiesKHR *protection =
        INFO(SurfaceProtectedCapabilitiesKHR, .supportsProtected = VK_TRUE);
    VK_OK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(
        t.physical, INFO(PhysicalDeviceSurfaceInfo2KHR, .surface = surface),
        INFO(SurfaceCapabilities2KHR, .pNext = protection)));
    EXPECT(!protection->supportsProtected);
    vkDestroySurfaceKHR(t.instance, surface, NULL);
}
