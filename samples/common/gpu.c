#include "common/gpu.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void check_result(VkResult result, const char *call)
{
    if (result < 0)
        die("%s failed with VkResult %d", call, result);
}

static void create_instance(struct gpu *gpu, const struct gpu_needs *needs)
{
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .apiVersion = VK_API_VERSION_1_4,
    };
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = needs->surface_extension_count,
        .ppEnabledExtensionNames = needs->surface_extensions,
    };
    CHECK(vkCreateInstance(&info, NULL, &gpu->instance));
}

/* Takes vkongl where it is one of several devices, and else the first. */
static void choose_physical_device(struct gpu *gpu)
{
    VkPhysicalDevice devices[16];
    uint32_t count = ARRAY_SIZE(devices);
    if (vkEnumeratePhysicalDevices(gpu->instance, &count, devices) < 0 || !count)
        die("There is no Vulkan device.");

    while (count--) {
        gpu->physical_device = devices[count];
        vkGetPhysicalDeviceProperties(gpu->physical_device, &gpu->properties);
        if (!strncmp(gpu->properties.deviceName, "vkongl", strlen("vkongl")))
            break;
    }
    if (gpu->properties.apiVersion < VK_API_VERSION_1_2)
        die("%s is older than Vulkan 1.2.", gpu->properties.deviceName);
}

static uint32_t choose_queue_family(VkPhysicalDevice device)
{
    const VkQueueFlags wanted = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    VkQueueFamilyProperties families[16];
    uint32_t count = ARRAY_SIZE(families);
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families);
    for (uint32_t i = 0; i < count; i++) {
        if ((families[i].queueFlags & wanted) == wanted)
            return i;
    }
    die("No queue does both graphics and compute.");
}

static bool has_core_push(const struct gpu *gpu)
{
    return gpu->properties.apiVersion >= VK_API_VERSION_1_4;
}

static uint32_t list_extensions(const struct gpu *gpu, const struct gpu_needs *needs,
                                const char **names)
{
    uint32_t count = 0;
    if (!has_core_push(gpu)) {
        names[count++] = VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME;
        names[count++] = VK_KHR_MAINTENANCE_6_EXTENSION_NAME;
    }
    if (needs->graphics)
        names[count++] = VK_KHR_DYNAMIC_RENDERING_EXTENSION_NAME;
    if (needs->surface_extension_count)
        names[count++] = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
    return count;
}

static void create_device(struct gpu *gpu, const struct gpu_needs *needs)
{
    VkPhysicalDeviceVulkan14Features core_push = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES,
        .maintenance6 = true,
        .pushDescriptor = true,
    };
    VkPhysicalDeviceMaintenance6Features extension_push = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES,
        .maintenance6 = true,
    };
    VkPhysicalDeviceVulkan12Features indexing = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = has_core_push(gpu) ? (void *)&core_push : (void *)&extension_push,
        .runtimeDescriptorArray = needs->bindless,
        .descriptorBindingPartiallyBound = needs->bindless,
        .descriptorBindingSampledImageUpdateAfterBind = needs->bindless,
    };
    const VkPhysicalDeviceDynamicRenderingFeatures rendering = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES,
        .pNext = &indexing,
        .dynamicRendering = true,
    };
    const VkPhysicalDeviceFeatures features = {
        .shaderSampledImageArrayDynamicIndexing = needs->bindless,
    };
    const VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = gpu->queue_family,
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    const char *extensions[4];
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = needs->graphics ? (const void *)&rendering : (const void *)&indexing,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .enabledExtensionCount = list_extensions(gpu, needs, extensions),
        .ppEnabledExtensionNames = extensions,
        .pEnabledFeatures = &features,
    };
    VkResult result = vkCreateDevice(gpu->physical_device, &info, NULL, &gpu->device);
    if (result == VK_ERROR_FEATURE_NOT_PRESENT && needs->bindless)
        die("%s has no bindless texture tables.", gpu->properties.deviceName);
    if (result == VK_ERROR_EXTENSION_NOT_PRESENT)
        die("%s lacks push descriptors, maintenance6 or dynamic rendering.",
            gpu->properties.deviceName);
    check_result(result, "vkCreateDevice");
}

static void load_commands(struct gpu *gpu)
{
    gpu->push_command_name = has_core_push(gpu) ? "vkCmdPushDescriptorSetWithTemplate2"
                                                : "vkCmdPushDescriptorSetWithTemplate2KHR";
    gpu->push_with_template = (PFN_vkCmdPushDescriptorSetWithTemplate2)vkGetDeviceProcAddr(
        gpu->device, gpu->push_command_name);
    if (!gpu->push_with_template)
        die("The device lacks %s.", gpu->push_command_name);
    gpu->begin_rendering =
        (PFN_vkCmdBeginRendering)vkGetDeviceProcAddr(gpu->device, "vkCmdBeginRenderingKHR");
    gpu->end_rendering =
        (PFN_vkCmdEndRendering)vkGetDeviceProcAddr(gpu->device, "vkCmdEndRenderingKHR");
}

void gpu_init(struct gpu *gpu, const struct gpu_needs *needs)
{
    create_instance(gpu, needs);
    choose_physical_device(gpu);
    gpu->queue_family = choose_queue_family(gpu->physical_device);
    create_device(gpu, needs);
    load_commands(gpu);
    vkGetDeviceQueue(gpu->device, gpu->queue_family, 0, &gpu->queue);

    const VkCommandPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
        .queueFamilyIndex = gpu->queue_family,
    };
    CHECK(vkCreateCommandPool(gpu->device, &pool, NULL, &gpu->command_pool));
    printf("Running on %s, with %s\n", gpu->properties.deviceName, gpu->push_command_name);
}

void gpu_finish(struct gpu *gpu)
{
    vkDestroyCommandPool(gpu->device, gpu->command_pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    vkDestroyInstance(gpu->instance, NULL);
}

VkCommandBuffer gpu_allocate_commands(const struct gpu *gpu)
{
    const VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = gpu->command_pool,
        .commandBufferCount = 1,
    };
    VkCommandBuffer commands;
    CHECK(vkAllocateCommandBuffers(gpu->device, &info, &commands));
    return commands;
}

VkCommandBuffer begin_commands(VkCommandBuffer commands)
{
    const VkCommandBufferBeginInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
    };
    CHECK(vkBeginCommandBuffer(commands, &info));
    return commands;
}

void memory_barrier(VkCommandBuffer commands, VkPipelineStageFlags stages, VkAccessFlags access)
{
    const VkMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = access,
    };
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, stages, 0, 1, &barrier, 0,
                         NULL, 0, NULL);
}

void gpu_run_commands(const struct gpu *gpu, VkCommandBuffer commands)
{
    memory_barrier(commands, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
    CHECK(vkEndCommandBuffer(commands));
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = 1,
        .pCommandBuffers = &commands,
    };
    CHECK(vkQueueSubmit(gpu->queue, 1, &submit, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(gpu->queue));
    vkFreeCommandBuffers(gpu->device, gpu->command_pool, 1, &commands);
}
