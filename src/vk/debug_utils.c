/* VK_EXT_debug_utils: our messages go to the program's messengers, and its names go to GL. */
#include <string.h>

#include "gl/replay/label.h"
#include "vk/cmd_buffer.h"
#include "vk/memory.h"

struct messenger {
    struct log_listener listener;
    VkDebugUtilsMessengerCreateInfoEXT info;
};

DEFINE_HANDLE(messenger, VkDebugUtilsMessengerEXT)

static void receive(struct log_listener *listener, enum log_level level, const char *line)
{
    static const VkDebugUtilsMessageSeverityFlagBitsEXT severities[] = {
        [LOG_INFO] = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        [LOG_PERFORMANCE] = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        [LOG_WARNING] = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        [LOG_ERROR] = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    };
    const VkDebugUtilsMessengerCreateInfoEXT *info =
        &CONTAINER_OF(listener, struct messenger, listener)->info;
    const VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = "vkongl",
        .pMessage = line,
    };
    const VkDebugUtilsMessageTypeFlagsEXT type =
        level == LOG_PERFORMANCE ? VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT
                                 : VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT;
    if ((info->messageSeverity & severities[level]) && (info->messageType & type))
        info->pfnUserCallback(severities[level], type, &data, info->pUserData);
}

static const VkAllocationCallbacks *instance_allocator(VkInstance instance,
                                                       const VkAllocationCallbacks *given)
{
    return given ? given : &instance_from_handle(instance)->allocator;
}

VkResult vkongl_CreateDebugUtilsMessengerEXT(VkInstance instance,
                                             const VkDebugUtilsMessengerCreateInfoEXT *info,
                                             const VkAllocationCallbacks *allocator,
                                             VkDebugUtilsMessengerEXT *handle)
{
    struct messenger *messenger = host_alloc(instance_allocator(instance, allocator),
                                             sizeof(*messenger), VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!messenger)
        return OUT_OF_HOST_MEMORY();
    *messenger =
        (struct messenger){.listener = {.owner = instance, .receive = receive}, .info = *info};
    log_add_listener(&messenger->listener);
    *handle = messenger_to_handle(messenger);
    return VK_SUCCESS;
}

void vkongl_DestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT handle,
                                          const VkAllocationCallbacks *allocator)
{
    struct messenger *messenger = messenger_from_handle(handle);
    if (!messenger)
        return;
    log_remove_listeners(&messenger->listener);
    host_free(instance_allocator(instance, allocator), messenger);
}

/* Returns NULL for an object that has nothing in GL. */
static void *gl_object_of(struct device *device, VkObjectType type, uint64_t handle)
{
    switch (type) {
    case VK_OBJECT_TYPE_DEVICE_MEMORY:
        return device_memory_from_handle((VkDeviceMemory)handle)->gl;
    case VK_OBJECT_TYPE_IMAGE:
    case VK_OBJECT_TYPE_PIPELINE:
        return (void *)(uintptr_t)handle;
    case VK_OBJECT_TYPE_BUFFER:
        return handle_table_find(device->handles, HANDLE_BUFFER, handle);
    case VK_OBJECT_TYPE_BUFFER_VIEW:
        return handle_table_find(device->handles, HANDLE_BUFFER_VIEW, handle);
    case VK_OBJECT_TYPE_IMAGE_VIEW:
        return handle_table_find(device->handles, HANDLE_IMAGE_VIEW, handle);
    case VK_OBJECT_TYPE_SAMPLER:
        return handle_table_find(device->handles, HANDLE_SAMPLER, handle);
    default:
        return NULL;
    }
}

VkResult vkongl_SetDebugUtilsObjectNameEXT(VkDevice device_handle,
                                           const VkDebugUtilsObjectNameInfoEXT *info)
{
    struct device *device = device_from_handle(device_handle);
    void *object =
        info->objectHandle ? gl_object_of(device, info->objectType, info->objectHandle) : NULL;
    if (object && info->objectType == VK_OBJECT_TYPE_BUFFER)
        ((struct gl_buffer *)object)->is_named = true;
    if (object)
        gl_label_object(device->gl, info->objectType, object, info->pObjectName);
    return VK_SUCCESS;
}

/* Tags are for layers to read. */
VkResult vkongl_SetDebugUtilsObjectTagEXT(VkDevice device, const VkDebugUtilsObjectTagInfoEXT *info)
{
    return VK_SUCCESS;
}

static void record_label(VkCommandBuffer handle, enum label_action action, const char *text)
{
    size_t size_bytes = strlen(text) + 1;
    struct cmd_label *command =
        stream_append(stream_of(handle), OP_LABEL, action, sizeof(*command) + size_bytes);
    if (command)
        memcpy(command->text, text, size_bytes);
}

void vkongl_CmdBeginDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *label)
{
    record_label(handle, LABEL_BEGIN, label->pLabelName);
}

void vkongl_CmdInsertDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *label)
{
    record_label(handle, LABEL_INSERT, label->pLabelName);
}

void vkongl_CmdEndDebugUtilsLabelEXT(VkCommandBuffer handle)
{
    record_label(handle, LABEL_END, "");
}

void vkongl_QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label)
{
    gl_label_queue(queue_from_handle(queue)->device->gl, LABEL_BEGIN, label->pLabelName);
}

void vkongl_QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label)
{
    gl_label_queue(queue_from_handle(queue)->device->gl, LABEL_INSERT, label->pLabelName);
}

void vkongl_QueueEndDebugUtilsLabelEXT(VkQueue queue)
{
    gl_label_queue(queue_from_handle(queue)->device->gl, LABEL_END, NULL);
}
