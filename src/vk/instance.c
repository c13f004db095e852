#include "vk/instance.h"

#include "gl/host/caller.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/thread.h"
#include "vk/dispatch.h"
#include "vk/physical_device.h"

VkResult vkongl_EnumerateInstanceVersion(uint32_t *version)
{
    *version = VK_MAKE_API_VERSION(0, 1, 4, VK_HEADER_VERSION);
    return VK_SUCCESS;
}

VkResult vkongl_EnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                     VkExtensionProperties *properties)
{
    return layer ? VK_ERROR_LAYER_NOT_PRESENT : extensions_list(false, NULL, count, properties);
}

VkResult vkongl_CreateInstance(const VkInstanceCreateInfo *info,
                               const VkAllocationCallbacks *allocator, VkInstance *handle)
{
    /* Our own GL is looking for a Vulkan driver to run on, and that cannot be us. */
    if (gl_is_our_own_call())
        return VK_ERROR_INCOMPATIBLE_DRIVER;

    allocator = allocator ? allocator : &system_allocator;
    struct instance *instance =
        host_zalloc(allocator, sizeof(*instance) + sizeof(struct physical_device),
                    VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE);
    if (!instance)
        return OUT_OF_HOST_MEMORY();
    VkResult result = extensions_enable(false, NULL, info->enabledExtensionCount,
                                        info->ppEnabledExtensionNames, instance->extensions);
    if (result != VK_SUCCESS) {
        host_free(allocator, instance);
        return result;
    }

    set_loader_magic_value(instance);
    instance->allocator = *allocator;
    instance->settings = settings_read();
    instance->api_version =
        MAX(info->pApplicationInfo ? info->pApplicationInfo->apiVersion : 0, VK_API_VERSION_1_0);
    pthread_mutex_init(&instance->probe_lock, NULL);
    exit_guard_add_instance();
    *handle = instance_to_handle(instance);
    return VK_SUCCESS;
}

void vkongl_DestroyInstance(VkInstance handle, const VkAllocationCallbacks *unused)
{
    struct instance *instance = instance_from_handle(handle);
    if (!instance)
        return;
    exit_guard_remove_instance();
    log_remove_listeners(handle);
    pthread_mutex_destroy(&instance->probe_lock);
    VkAllocationCallbacks allocator = instance->allocator;
    host_free(&allocator, instance);
}

static enum gl_platform wanted_platforms(const struct instance *instance)
{
    enum gl_platform systems = PLATFORM_HEADLESS;
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (instance->extensions[EXTENSION_KHR_xcb_surface] ||
        instance->extensions[EXTENSION_KHR_xlib_surface])
        systems |= PLATFORM_X11;
#endif
#ifdef VK_USE_PLATFORM_WAYLAND_KHR
    if (instance->extensions[EXTENSION_KHR_wayland_surface])
        systems |= PLATFORM_WAYLAND;
#endif
    return systems;
}

/* A GL on top of us would wait for ours, which needs the locks that it holds. Mesa looks for a
 * Vulkan driver in every GL program that has no GPU, so the refusal is silent unless the user asks.
 */
static bool refuses_caller(const struct instance *instance)
{
    if (!gl_is_on_the_stack())
        return false;
    if (instance->settings.debug)
        log_message(LOG_INFO, "no device: the caller is the OpenGL driver that vkongl runs on");
    return true;
}

static struct physical_device *find_physical_device(struct instance *instance)
{
    pthread_mutex_lock(&instance->probe_lock);
    /* A GL on top of us would wait for ours, which needs the locks that it holds. */
    if (!instance->probed && !refuses_caller(instance)) {
        struct physical_device *physical = (struct physical_device *)(instance + 1);
        physical->instance = instance;
        if (physical_device_init(physical, &instance->settings, wanted_platforms(instance)))
            instance->physical = physical;
    }
    instance->probed = true;
    pthread_mutex_unlock(&instance->probe_lock);
    return instance->physical;
}

VkResult vkongl_EnumeratePhysicalDevices(VkInstance handle, uint32_t *count,
                                         VkPhysicalDevice *devices)
{
    struct physical_device *physical = find_physical_device(instance_from_handle(handle));
    struct out_array list = out_array_begin((void *)devices, count, sizeof(VkPhysicalDevice));
    VkPhysicalDevice *item = physical ? (VkPhysicalDevice *)out_array_next(&list) : NULL;
    if (item)
        *item = physical_device_to_handle(physical);
    return list.result;
}

VkResult vkongl_EnumeratePhysicalDeviceGroups(VkInstance handle, uint32_t *count,
                                              VkPhysicalDeviceGroupProperties *groups)
{
    struct physical_device *physical = find_physical_device(instance_from_handle(handle));
    struct out_array list = OUT_ARRAY(groups, count);
    VkPhysicalDeviceGroupProperties *group = physical ? out_array_next(&list) : NULL;
    if (group)
        *group = (VkPhysicalDeviceGroupProperties){
            .sType = group->sType,
            .pNext = group->pNext,
            .physicalDeviceCount = 1,
            .physicalDevices = {physical_device_to_handle(physical)},
        };
    return list.result;
}
