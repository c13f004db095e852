/* The instance, device and queue that both samples start with. A failure ends the program. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <vulkan/vulkan_core.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CHECK(call) check_result(call, #call)

struct gpu_needs {
    const char *const *surface_extensions; /* none when there is no window */
    uint32_t surface_extension_count;
    bool graphics;
    bool bindless;
};

struct gpu {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkPhysicalDeviceProperties properties;
    VkDevice device;
    uint32_t queue_family;
    VkQueue queue;
    VkCommandPool command_pool;

    const char *push_command_name; /* the core name from Vulkan 1.4 on, else the KHR one */
    PFN_vkCmdPushDescriptorSetWithTemplate2 push_with_template;
    PFN_vkCmdBeginRendering begin_rendering;
    PFN_vkCmdEndRendering end_rendering;
};

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));
void check_result(VkResult result, const char *call);

void gpu_init(struct gpu *gpu, const struct gpu_needs *needs);
void gpu_finish(struct gpu *gpu);

VkCommandBuffer gpu_allocate_commands(const struct gpu *gpu);
VkCommandBuffer begin_commands(VkCommandBuffer commands);
/* Makes all earlier writes visible to one kind of access. */
void memory_barrier(VkCommandBuffer commands, VkPipelineStageFlags stages, VkAccessFlags access);
/* Submits the commands, makes what they wrote visible to the host, and frees them. */
void gpu_run_commands(const struct gpu *gpu, VkCommandBuffer commands);
