/* The instance, the device and the command buffer that a test works with. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "support/runner.h"
#include "support/vulkan_tables.h"

/* Every command of vulkan_core.h, from the loader. One that the device lacks is NULL. */
#define DECLARE_COMMAND(name) extern PFN_##name name;
DECLARE_COMMAND(vkGetInstanceProcAddr)
GLOBAL_COMMANDS(DECLARE_COMMAND)
INSTANCE_COMMANDS(DECLARE_COMMAND)
DEVICE_COMMANDS(DECLARE_COMMAND)

/* A pointer to a structure with its sType filled in: INFO(SubmitInfo, .commandBufferCount = 1). */
#define INFO(type, ...) (&(Vk##type){.sType = STYPE_Vk##type, __VA_ARGS__})

/* The member of `t`, the structure after VkPhysicalDevice, and the extension after VK_. */
#define EXTENSION_FEATURES(X)                                                                      \
    X(border_color, CustomBorderColorFeaturesEXT, EXT_custom_border_color)                         \
    X(cache_control, PipelineCreationCacheControlFeatures, EXT_pipeline_creation_cache_control)    \
    X(capture, TransformFeedbackFeaturesEXT, EXT_transform_feedback)                               \
    X(clip_control, DepthClipControlFeaturesEXT, EXT_depth_clip_control)                           \
    X(conditions, ConditionalRenderingFeaturesEXT, EXT_conditional_rendering)                      \
    X(demote, ShaderDemoteToHelperInvocationFeatures, EXT_shader_demote_to_helper_invocation)      \
    X(depth_clip, DepthClipEnableFeaturesEXT, EXT_depth_clip_enable)                               \
    X(divisor, VertexAttributeDivisorFeatures, KHR_vertex_attribute_divisor)                       \
    X(dot_product, ShaderIntegerDotProductFeatures, KHR_shader_integer_dot_product)                \
    X(dynamic_rendering, DynamicRenderingFeatures, KHR_dynamic_rendering)                          \
    X(dynamic_state, ExtendedDynamicStateFeaturesEXT, EXT_extended_dynamic_state)                  \
    X(dynamic_state2, ExtendedDynamicState2FeaturesEXT, EXT_extended_dynamic_state2)               \
    X(expect_assume, ShaderExpectAssumeFeatures, KHR_shader_expect_assume)                         \
    X(float_controls2, ShaderFloatControls2Features, KHR_shader_float_controls2)                   \
    X(formats4444, 4444FormatsFeaturesEXT, EXT_4444_formats)                                       \
    X(host_copy, HostImageCopyFeatures, EXT_host_image_copy)                                       \
    X(image_robustness, ImageRobustnessFeatures, EXT_image_robustness)                             \
    X(index_uint8, IndexTypeUint8Features, KHR_index_type_uint8)                                   \
    X(inline_block, InlineUniformBlockFeatures, EXT_inline_uniform_block)                          \
    X(lines, LineRasterizationFeatures, KHR_line_rasterization)                                    \
    X(local_read, DynamicRenderingLocalReadFeatures, KHR_dynamic_rendering_local_read)             \
    X(maintenance4, Maintenance4Features, KHR_maintenance4)                                        \
    X(maintenance5, Maintenance5Features, KHR_maintenance5)                                        \
    X(maintenance6, Maintenance6Features, KHR_maintenance6)                                        \
    X(multi_draw, MultiDrawFeaturesEXT, EXT_multi_draw)                                            \
    X(mutable_type, MutableDescriptorTypeFeaturesEXT, EXT_mutable_descriptor_type)                 \
    X(overallocation, DescriptorPoolOverallocationFeaturesNV, NV_descriptor_pool_overallocation)   \
    X(per_stage, PerStageDescriptorSetFeaturesNV, NV_per_stage_descriptor_set)                     \
    X(pipeline_robustness, PipelineRobustnessFeatures, EXT_pipeline_robustness)                    \
    X(present_id, PresentIdFeaturesKHR, KHR_present_id)                                            \
    X(present_wait, PresentWaitFeaturesKHR, KHR_present_wait)                                      \
    X(priority, GlobalPriorityQueryFeatures, KHR_global_priority)                                  \
    X(private_data, PrivateDataFeatures, EXT_private_data)                                         \
    X(provoking_vertex, ProvokingVertexFeaturesEXT, EXT_provoking_vertex)                          \
    X(robustness2, Robustness2FeaturesEXT, EXT_robustness2)                                        \
    X(subgroup_rotate, ShaderSubgroupRotateFeatures, KHR_shader_subgroup_rotate)                   \
    X(subgroup_size, SubgroupSizeControlFeatures, EXT_subgroup_size_control)                       \
    X(swapchain_maintenance1, SwapchainMaintenance1FeaturesEXT, EXT_swapchain_maintenance1)        \
    X(synchronization2, Synchronization2Features, KHR_synchronization2)                            \
    X(terminate, ShaderTerminateInvocationFeatures, KHR_shader_terminate_invocation)               \
    X(texel_alignment, TexelBufferAlignmentFeaturesEXT, EXT_texel_buffer_alignment)                \
    X(vertex_input, VertexInputDynamicStateFeaturesEXT, EXT_vertex_input_dynamic_state)            \
    X(zero_workgroup, ZeroInitializeWorkgroupMemoryFeatures, KHR_zero_initialize_workgroup_memory)

#define DECLARE_FEATURES(member, type, extension) VkPhysicalDevice##type member;

extern struct fixture {
    struct test_options options;
    const VkAllocationCallbacks *allocator; /* of the instance and the device; set before opening */
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkFence fence; /* of submit() */
    VkCommandPool command_pool;
    VkCommandBuffer cmd; /* always recording */

    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceLimits limits;
    VkPhysicalDeviceVulkan11Properties properties11;
    VkPhysicalDeviceVulkan12Properties properties12;
    VkPhysicalDeviceMemoryProperties memory;

    /* As enabled: all that is offered, except for robustness, which is a test's option. */
    VkPhysicalDeviceFeatures features;
    VkPhysicalDeviceVulkan11Features features11;
    VkPhysicalDeviceVulkan12Features features12;
    EXTENSION_FEATURES(DECLARE_FEATURES)
} t;

/* Each opens what it builds on, if that is not open yet. */
void open_loader(void);
void require_instance_extension(const char *name); /* skips, or has the next instance enable it */
VkResult try_open_instance(void); /* leaves t.physical null if there is no such device */
void open_instance(void);
VkResult try_create_device(VkDevice *device);
void open_device(void);
void close_device(void);
void close_instance(void);

VkPhysicalDevice find_physical_device(VkInstance instance);
bool on_vkongl(void);
/* For a fault of a GL driver that vkongl cannot work around. tests/gl_faults shows each. */
#define SKIP_ON(renderer, fault)                                                                   \
    (strstr(t.properties.deviceName, renderer) ? SKIP(renderer " " fault) : (void)0)
bool has_extension(const char *name);
#define REQUIRE_EXTENSION(name) (has_extension(name) ? (void)0 : SKIP("needs %s", name))
/* Fills a structure that extends VkPhysicalDeviceProperties2, and returns it. */
void *get_properties(void *structure);

/* Orders everything before against everything after, the host included. Not inside a pass. */
void barrier(void);
void record_barrier(VkCommandBuffer cmd);
/* Submits t.cmd, waits for it, and starts it again. */
void submit(void);
/* Another command buffer, recording. It is a secondary one if it inherits. */
VkCommandBuffer begin_commands(const VkCommandBufferInheritanceInfo *inheritance,
                               VkCommandBufferUsageFlags usage);
#define SUBMIT_INFO(cmd, ...)                                                                      \
    INFO(SubmitInfo, .commandBufferCount = 1, .pCommandBuffers = &(cmd), __VA_ARGS__)
/* Returns what t.cmd has recorded, ended with a barrier, and gives t.cmd a new command buffer. */
VkCommandBuffer take_commands(void);

VkSemaphore make_timeline(uint64_t value);
uint64_t timeline_value(VkSemaphore timeline);
void signal_value(VkSemaphore timeline, uint64_t value);
VkResult wait_for_value(VkSemaphore timeline, uint64_t value, uint64_t timeout_ns);
/* Submits `cmd` to start when the timeline reaches `value`, and to raise it by 1 when done. */
void submit_after(VkCommandBuffer cmd, VkSemaphore timeline, uint64_t value);
