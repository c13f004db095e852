/* Private data is kept by handle, so that objects need no room for it. */
#include "vk/device.h"

struct private_slot {
    struct private_slot *next;
    struct map values;
};

struct private_value {
    struct map_node node;
    uint64_t data;
};

DEFINE_HANDLE(private_slot, VkPrivateDataSlot)

static struct private_value *find_value(const struct private_slot *slot, uint64_t handle)
{
    return (struct private_value *)map_find(&slot->values, (struct hash){.low = handle});
}

static void free_value(struct map_node *node, void *device)
{
    host_free(&((struct device *)device)->allocator, node);
}

void object_forget(struct device *device, uint64_t handle)
{
    if (LIKELY(!atomic_load_explicit(&device->has_private_data, memory_order_relaxed)))
        return;
    pthread_mutex_lock(&device->private_lock);
    for (struct private_slot *slot = device->private_slots; slot; slot = slot->next) {
        struct private_value *value = find_value(slot, handle);
        if (value) {
            map_remove(&slot->values, &value->node);
            free_value(&value->node, device);
        }
    }
    pthread_mutex_unlock(&device->private_lock);
}

VkResult vkongl_CreatePrivateDataSlot(VkDevice device_handle,
                                      const VkPrivateDataSlotCreateInfo *info,
                                      const VkAllocationCallbacks *allocator,
                                      VkPrivateDataSlot *handle)
{
    struct device *device = device_from_handle(device_handle);
    struct private_slot *slot = object_create(device, allocator, sizeof(*slot));
    if (!slot)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pthread_mutex_lock(&device->private_lock);
    slot->next = device->private_slots;
    device->private_slots = slot;
    pthread_mutex_unlock(&device->private_lock);
    *handle = private_slot_to_handle(slot);
    return VK_SUCCESS;
}

void vkongl_DestroyPrivateDataSlot(VkDevice device_handle, VkPrivateDataSlot handle,
                                   const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct private_slot *slot = private_slot_from_handle(handle);
    if (!slot)
        return;
    pthread_mutex_lock(&device->private_lock);
    struct private_slot **link = &device->private_slots;
    while (*link != slot)
        link = &(*link)->next;
    *link = slot->next;
    pthread_mutex_unlock(&device->private_lock);

    map_visit(&slot->values, free_value, device);
    map_finish(&slot->values);
    object_destroy(device, allocator, slot);
}

VkResult vkongl_SetPrivateData(VkDevice device_handle, VkObjectType type, uint64_t object,
                               VkPrivateDataSlot handle, uint64_t data)
{
    struct device *device = device_from_handle(device_handle);
    struct private_slot *slot = private_slot_from_handle(handle);
    device->has_private_data = true;

    pthread_mutex_lock(&device->private_lock);
    struct private_value *value = find_value(slot, object);
    if (!value) {
        value = host_zalloc(&device->allocator, sizeof(*value), VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
        if (value) {
            value->node.key.low = object;
            map_add(&slot->values, &value->node);
        }
    }
    if (value)
        value->data = data;
    pthread_mutex_unlock(&device->private_lock);
    return value ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}

void vkongl_GetPrivateData(VkDevice device_handle, VkObjectType type, uint64_t object,
                           VkPrivateDataSlot handle, uint64_t *data)
{
    struct device *device = device_from_handle(device_handle);
    pthread_mutex_lock(&device->private_lock);
    const struct private_value *value = find_value(private_slot_from_handle(handle), object);
    *data = value ? value->data : 0;
    pthread_mutex_unlock(&device->private_lock);
}
