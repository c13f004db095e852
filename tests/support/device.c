#include <dlfcn.h>

#include "support/hazards.h"
#include "support/messages.h"
#include "support/test.h"

struct fixture t;

#define DEFINE_COMMAND(name) PFN_##name name;
DEFINE_COMMAND(vkGetInstanceProcAddr)
GLOBAL_COMMANDS(DEFINE_COMMAND)
INSTANCE_COMMANDS(DEFINE_COMMAND)
DEVICE_COMMANDS(DEFINE_COMMAND)

#define LOAD_GLOBAL(name) name = (PFN_##name)vkGetInstanceProcAddr(NULL, #name);
#define LOAD_INSTANCE(name) name = (PFN_##name)vkGetInstanceProcAddr(t.instance, #name);
#define LOAD_DEVICE(name) name = (PFN_##name)vkGetDeviceProcAddr(t.device, #name);

static VkDebugUtilsMessengerEXT messenger;
static VkExtensionProperties extensions[512];
static uint32_t extension_count;

static const char *device_prefix(void)
{
    const char *prefix = getenv("VKONGL_TEST_DEVICE");
    const char *lane = getenv("VKONGL_TEST_LANE");
    if (prefix && *prefix)
        return prefix;
    return lane && !strcmp(lane, "lavapipe") ? "llvmpipe" : "vkongl";
}

bool on_vkongl(void)
{
    return starts_with(device_prefix(), "vkongl");
}

void open_loader(void)
{
    void *loader = dlopen("libvulkan.so.1", RTLD_NOW);
    EXPECT_MSG(loader, "%s", dlerror());
    vkGetInstanceProcAddr = (PFN_vkGetInstanceProcAddr)dlsym(loader, "vkGetInstanceProcAddr");
    GLOBAL_COMMANDS(LOAD_GLOBAL)
}

VkPhysicalDevice find_physical_device(VkInstance instance)
{
    VkPhysicalDevice devices[16];
    uint32_t count = ARRAY_SIZE(devices);
    if (vkEnumeratePhysicalDevices(instance, &count, devices) != VK_SUCCESS)
        return VK_NULL_HANDLE;
    for (uint32_t i = 0; i < count; i++) {
        vkGetPhysicalDeviceProperties(devices[i], &t.properties);
        if (starts_with(t.properties.deviceName, device_prefix()))
            return devices[i];
    }
    return VK_NULL_HANDLE;
}

static bool has_instance_extension(const char *name)
{
    open_loader();
    VkExtensionProperties offered[64];
    uint32_t count = ARRAY_SIZE(offered);
    VK_OK(vkEnumerateInstanceExtensionProperties(NULL, &count, offered));
    while (count && strcmp(offered[count - 1].extensionName, name) != 0)
        count--;
    return count;
}

void require_instance_extension(const char *name)
{
    if (!has_instance_extension(name))
        SKIP("needs %s", name);
    t.options.instance_extensions = name;
}

VkResult try_open_instance(void)
{
    open_loader();
    const char *names[16] = {"VK_EXT_debug_utils", "VK_KHR_surface"};
    uint32_t name_count = 2;
    /* VK_EXT_swapchain_maintenance1 needs these. */
    static const char *const optional[] = {"VK_KHR_get_surface_capabilities2",
                                           "VK_EXT_surface_maintenance1"};
    for (size_t i = 0; i < ARRAY_SIZE(optional); i++) {
        if (has_instance_extension(optional[i]))
            names[name_count++] = optional[i];
    }
    char *rest = text("%s", t.options.instance_extensions ? t.options.instance_extensions : "");
    for (char *name; (name = strtok_r(rest, " ", &rest));)
        names[name_count++] = name;

    const char *validate = getenv("VKONGL_TEST_VALIDATE");
    const char *layer = "VK_LAYER_KHRONOS_validation";
    uint32_t version = getenv("VKONGL_API_VERSION") ? VK_API_VERSION_1_4 : VK_API_VERSION_1_2;
    VkInstanceCreateInfo *info =
        INFO(InstanceCreateInfo, .pNext = &messenger_info,
             .pApplicationInfo = INFO(ApplicationInfo, .apiVersion = version),
             .enabledLayerCount = validate && *validate == '1' && !t.options.unvalidated,
             .ppEnabledLayerNames = &layer, .enabledExtensionCount = name_count,
             .ppEnabledExtensionNames = names);
    VkInstance instance;
    VkResult result = vkCreateInstance(info, t.allocator, &instance);
    if (result != VK_SUCCESS)
        return result;
    t.instance = instance;
    INSTANCE_COMMANDS(LOAD_INSTANCE)
    VK_OK(vkCreateDebugUtilsMessengerEXT(t.instance, &messenger_info, NULL, &messenger));
    t.physical = find_physical_device(instance);
    return VK_SUCCESS;
}

void *get_properties(void *structure)
{
    vkGetPhysicalDeviceProperties2(t.physical, INFO(PhysicalDeviceProperties2, .pNext = structure));
    return structure;
}

void open_instance(void)
{
    if (!t.instance)
        VK_OK(try_open_instance());
    EXPECT_MSG(t.physical, "no device's name starts with %s", device_prefix());
    t.limits = t.properties.limits;
    get_properties(
        memcpy(&t.properties11, INFO(PhysicalDeviceVulkan11Properties), sizeof(t.properties11)));
    get_properties(
        memcpy(&t.properties12, INFO(PhysicalDeviceVulkan12Properties), sizeof(t.properties12)));
    vkGetPhysicalDeviceMemoryProperties(t.physical, &t.memory);
    extension_count = ARRAY_SIZE(extensions);
    VK_OK(vkEnumerateDeviceExtensionProperties(t.physical, NULL, &extension_count, extensions));
}

bool has_extension(const char *name)
{
    for (uint32_t i = 0; i < extension_count; i++) {
        if (!strcmp(extensions[i].extensionName, name))
            return true;
    }
    return false;
}

/* Returns the chain of feature structures that extends t.features. */
static void *choose_features(void)
{
    t.features11 = *INFO(PhysicalDeviceVulkan11Features);
    t.features12 = *INFO(PhysicalDeviceVulkan12Features, .pNext = &t.features11);
    void *chain = &t.features12;
#define CHAIN_FEATURES(member, type, extension)                                                    \
    t.member = *INFO(PhysicalDevice##type, .pNext = chain);                                        \
    chain = has_extension("VK_" #extension) ? &t.member : chain;
    EXTENSION_FEATURES(CHAIN_FEATURES)

    VkPhysicalDeviceFeatures2 *features = INFO(PhysicalDeviceFeatures2, .pNext = chain);
    vkGetPhysicalDeviceFeatures2(t.physical, features);
    t.features = features->features;
    t.features.robustBufferAccess &= t.options.robust;
    t.image_robustness.robustImageAccess &= t.options.robust;
    t.robustness2.robustBufferAccess2 &= t.options.robust;
    t.robustness2.robustImageAccess2 &= t.options.robust;
    t.robustness2.nullDescriptor &= t.options.null_descriptors;
    return chain;
}

VkResult try_create_device(VkDevice *device)
{
    open_instance();
    const char *names[ARRAY_SIZE(extensions)];
    uint32_t name_count = 0;
    for (uint32_t i = 0; i < extension_count; i++) {
        names[name_count++] = extensions[i].extensionName;
    }
    VkDeviceCreateInfo *info =
        INFO(DeviceCreateInfo, .pNext = choose_features(), .queueCreateInfoCount = 1,
             .pQueueCreateInfos =
                 INFO(DeviceQueueCreateInfo, .queueCount = 1, .pQueuePriorities = &(float){1}),
             .enabledExtensionCount = name_count, .ppEnabledExtensionNames = names,
             .pEnabledFeatures = &t.features);
    return vkCreateDevice(t.physical, info, t.allocator, device);
}

void open_device(void)
{
    VK_OK(try_create_device(&t.device));
    DEVICE_COMMANDS(LOAD_DEVICE)
    watch_submissions();
    if (on_vkongl() && !t.options.unchecked)
        hook_vulkan_barriers();
    vkGetDeviceQueue(t.device, 0, 0, &t.queue);
    t.command_pool = CREATE(CommandPool, .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT);
    t.fence = CREATE(Fence);
    t.cmd = begin_commands(NULL, 0);
}

void close_device(void)
{
    if (!t.device)
        return;
    vkDeviceWaitIdle(t.device);
    destroy_objects_since(NULL);
    forget_memory_blocks();
    vkDestroyDevice(t.device, t.allocator);
    t.device = VK_NULL_HANDLE;
}

void close_instance(void)
{
    if (!t.instance)
        return;
    vkDestroyDebugUtilsMessengerEXT(t.instance, messenger, NULL);
    vkDestroyInstance(t.instance, t.allocator);
    t.instance = VK_NULL_HANDLE;
    t.physical = VK_NULL_HANDLE;
}
