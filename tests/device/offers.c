/* What the device says about itself: versions, extensions, and limits under each profile. */
#include <unistd.h>

#include "descriptor/probe.h"

#define OURS .vkongl_only = true

TEST(offers, name_and_version_are_our_own, OURS)
{
    EXPECT(strlen(t.properties.deviceName) > strlen("vkongl ()"));
    EXPECT(t.properties12.driverID == 0 || t.properties12.driverID > 1000);
    EXPECT_BYTES(&t.properties12.conformanceVersion, "\0\0\0\0", 4);
    if (strstr(t.properties.deviceName, "llvmpipe"))
        EXPECT_EQ(t.properties.deviceType, VK_PHYSICAL_DEVICE_TYPE_CPU);
    EXPECT(!vkCmdPushDescriptorSetWithTemplate2 && !vkCmdBeginRendering);
}

TEST(offers, software_has_the_memory_of_the_host, OURS)
{
    REQUIRE(t.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU && !getenv("VKONGL_GL_PROFILE"));
    EXPECT_EQ(t.memory.memoryHeaps[0].size, sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
}

TEST(offers, features_that_need_nothing_of_gl_are_always_there, OURS)
{
    EXPECT(t.features12.timelineSemaphore && t.features12.uniformBufferStandardLayout &&
           t.features12.scalarBlockLayout);
    EXPECT(t.features12.subgroupBroadcastDynamicId && t.features12.shaderSubgroupExtendedTypes);
    EXPECT(!t.features12.descriptorIndexing && !has_extension("VK_EXT_descriptor_indexing"));
}

static VkResult try_device(const void *next, const char *extension)
{
    VkDevice device;
    VkResult result = vkCreateDevice(
        t.physical,
        INFO(DeviceCreateInfo, .pNext = next, .queueCreateInfoCount = 1,
             .pQueueCreateInfos =
                 INFO(DeviceQueueCreateInfo, .queueCount = 1, .pQueuePriorities = &(float){1}),
             .enabledExtensionCount = extension != NULL, .ppEnabledExtensionNames = &extension),
        NULL, &device);
    if (result == VK_SUCCESS) {
        EXPECT_EQ(vkGetDeviceProcAddr(device, "vkCmdPushDescriptorSetKHR") != NULL,
                  extension != NULL);
        EXPECT(!vkGetDeviceProcAddr(device, "vkCmdPushDescriptorSetWithTemplate2KHR"));
        EXPECT(!vkGetDeviceProcAddr(device, "vkCreateInstance") &&
               !vkGetDeviceProcAddr(device, "vkNoSuchCommand"));
        vkDestroyDevice(device, NULL);
    }
    return result;
}

TEST(offers, device_gets_only_what_is_offered_and_enabled, OURS, .unvalidated = true)
{
    VK_OK(try_device(NULL, NULL));
    VK_OK(try_device(NULL, "VK_KHR_push_descriptor"));
    EXPECT_RESULT(try_device(NULL, "VK_KHR_ray_query"), VK_ERROR_EXTENSION_NOT_PRESENT);
    EXPECT_RESULT(
        try_device(INFO(PhysicalDeviceFeatures2, .features.sparseBinding = VK_TRUE), NULL),
        VK_ERROR_FEATURE_NOT_PRESENT);
    EXPECT_MESSAGE("sparseBinding");
    EXPECT_RESULT(
        try_device(INFO(PhysicalDeviceVulkan12Features, .descriptorIndexing = VK_TRUE), NULL),
        VK_ERROR_FEATURE_NOT_PRESENT);
    EXPECT_MESSAGE("descriptorIndexing");
}

TEST(version, 1_3_needs_no_setting, OURS, .environment = "VKONGL_API_VERSION=auto",
     .unvalidated = true)
{
    EXPECT(VK_API_VERSION_MINOR(t.properties.apiVersion) >= 3);
    EXPECT(!strstr(take_messages(), "vkongl"));
    vkCmdBeginRenderingKHR = vkCmdBeginRendering;
    vkCmdEndRenderingKHR = vkCmdEndRendering;
    expect_working_device();
    uint32_t tools = 9;
    VK_OK(vkGetPhysicalDeviceToolProperties(t.physical, &tools, NULL));
    EXPECT_EQ(tools, 0);
}

TEST(version, is_lowered_in_silence, OURS, .environment = "VKONGL_API_VERSION=1.2")
{
    EXPECT_EQ(VK_API_VERSION_MINOR(t.properties.apiVersion), 2);
    EXPECT(!strstr(take_messages(), "vkongl"));
    EXPECT(!vkCmdBeginRendering && !vkCmdPushDescriptorSetWithTemplate2);
    expect_working_device();
}

TEST(version, is_raised_with_one_warning_and_pushes_through_the_core_name, OURS,
     .environment = "VKONGL_API_VERSION=1.4 VKONGL_GL_PROFILE=r600", .unvalidated = true)
{
    EXPECT_EQ(VK_API_VERSION_MINOR(t.properties.apiVersion), 4);
    EXPECT_EQ(count_occurrences(EXPECT_MESSAGE("1.4"), "VKONGL_API_VERSION"), 1);
    VkPhysicalDeviceVulkan14Properties *properties =
        get_properties(INFO(PhysicalDeviceVulkan14Properties));
    EXPECT(properties->maxPushDescriptors >= 32);

    struct buffer out = WORDS(0);
    VkPipelineLayout layout = PIPELINE_LAYOUT(
        SET_LAYOUT(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, {0, STORAGE_BUFFER, 1}));
    vkCmdPushDescriptorSetWithTemplate2(
        t.cmd, INFO(PushDescriptorSetWithTemplateInfo, .layout = layout,
                    .pData = &(VkDescriptorBufferInfo){out.handle, 0, 4},
                    .descriptorUpdateTemplate =
                        PUSH_TEMPLATE(layout, AT_COMPUTE, 0, {0, 0, 1, STORAGE_BUFFER})));
    dispatch(compute_pipeline(
                 layout, "layout(binding = 0) buffer B { uint word; }; void main() { word = 7; }"),
             1);
    submit();
    EXPECT_WORDS(out.words, 7);
}

static void expect_profile(uint32_t textures)
{
    if (lane_is_blind())
        SKIP("a profile may poll fences, which the stand-in for amdgpu never signals");
    EXPECT(t.limits.maxPerStageDescriptorSampledImages >= 16 &&
           t.limits.maxPerStageDescriptorSampledImages <= textures);
    EXPECT(t.limits.maxPerStageDescriptorStorageBuffers >= 12);
    EXPECT(t.limits.maxPerStageDescriptorStorageImages >= 4 &&
           t.limits.maxPerStageDescriptorStorageImages <= 8);
    EXPECT(t.limits.maxPerStageDescriptorUniformBuffers >= 12);
    expect_working_device();
}

TEST(profile, r600, OURS, .environment = "VKONGL_GL_PROFILE=r600")
{
    expect_profile(16);
    EXPECT_EQ(t.limits.minStorageBufferOffsetAlignment, 256);
    EXPECT_EQ(t.limits.minUniformBufferOffsetAlignment, 256);
    EXPECT(!t.features.vertexPipelineStoresAndAtomics);
}

TEST(profile, fermi, OURS, .environment = "VKONGL_GL_PROFILE=fermi")
{
    expect_profile(16);
}

TEST(profile, svga, OURS, .environment = "VKONGL_GL_PROFILE=svga")
{
    expect_profile(32);
}

TEST(profile, pipeline_that_cannot_fit_names_stage_resource_and_limit, OURS,
     .environment = "VKONGL_GL_PROFILE=r600", .unvalidated = true)
{
    VkPipeline pipeline;
    VkResult result = try_graphics_pipeline(
        (struct graphics){
            .layout = PIPELINE_LAYOUT(SET_LAYOUT(0, {0, COMBINED, 17})),
            .fragment = "layout(binding = 0) uniform sampler2D images[17];"

                        "layout(location = 0) out vec4 color;"
                        "void main() { color = texture(images[int(gl_FragCoord.x)], vec2(0)); }"},
        &pipeline);
    EXPECT(result < 0 && !pipeline);
    const char *message = EXPECT_MESSAGE("fragment");
    EXPECT(strstr(message, "texture") && strstr(message, "16"));
    expect_working_device();
}
