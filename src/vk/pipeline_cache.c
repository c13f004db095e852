/* A cache's data is Vulkan's header and then cache entries. The header's UUID covers the driver's
 * build and the GL renderer, so data from any other is ignored. */
#include <stdlib.h>

#include "vk/cache_entry.h"
#include "vk/pipeline.h"

struct stored_entry {
    struct map_node node;
    size_t size_bytes;
    char bytes[];
};

struct pipeline_cache {
    VkAllocationCallbacks allocator;
    pthread_mutex_t lock;
    struct map entries; /* which only ever grow */
};

static VkPipelineCacheHeaderVersionOne header_of(const struct device *device)
{
    const struct properties *properties = &device->physical->properties;
    VkPipelineCacheHeaderVersionOne header = {
        .headerSize = sizeof(header),
        .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
        .vendorID = properties->vendorID,
        .deviceID = properties->deviceID,
    };
    memcpy(header.pipelineCacheUUID, properties->pipelineCacheUUID, VK_UUID_SIZE);
    return header;
}

static const struct stored_entry *find_entry(struct pipeline_cache *cache, struct hash key)
{
    if (!cache)
        return NULL;
    pthread_mutex_lock(&cache->lock);
    struct map_node *node = map_find(&cache->entries, key);
    pthread_mutex_unlock(&cache->lock);
    return (const struct stored_entry *)node;
}

static struct stored_entry *allocate_entry(struct pipeline_cache *cache, struct hash key,
                                           size_t size_bytes)
{
    struct stored_entry *entry = host_alloc(&cache->allocator, sizeof(*entry) + size_bytes,
                                            VK_SYSTEM_ALLOCATION_SCOPE_CACHE);
    if (entry)
        *entry = (struct stored_entry){.node.key = key, .size_bytes = size_bytes};
    return entry;
}

static void add_entry(struct pipeline_cache *cache, struct stored_entry *entry)
{
    pthread_mutex_lock(&cache->lock);
    bool known = map_find(&cache->entries, entry->node.key);
    if (!known)
        map_add(&cache->entries, &entry->node);
    pthread_mutex_unlock(&cache->lock);
    if (known)
        host_free(&cache->allocator, entry);
}

static VkResult add_copy(struct pipeline_cache *cache, struct hash key, const void *bytes,
                         size_t size_bytes)
{
    struct stored_entry *entry = allocate_entry(cache, key, size_bytes);
    if (!entry)
        return OUT_OF_HOST_MEMORY();
    memcpy(entry->bytes, bytes, size_bytes);
    add_entry(cache, entry);
    return VK_SUCCESS;
}

bool pipeline_cache_has(struct pipeline_cache *cache, struct hash key)
{
    return find_entry(cache, key);
}

bool pipeline_cache_load(struct pipeline_cache *cache, struct hash key,
                         const struct shader_request *request, struct shader_program *shader,
                         struct gl_binary *binary)
{
    const struct stored_entry *entry = find_entry(cache, key);
    return entry && cache_entry_read(entry->bytes, request, shader, binary);
}

void pipeline_cache_store(struct pipeline_cache *cache, struct gl_device *gl,
                          struct gl_program *program)
{
    struct gl_binary binary = gl_program_get_binary(gl, program);
    struct stored_entry *entry =
        allocate_entry(cache, program->node.key, cache_entry_size(&program->shader, &binary));
    if (entry) {
        cache_entry_write(entry->bytes, program->node.key, &program->shader, &binary);
        add_entry(cache, entry);
    }
    free(binary.bytes);
}

static VkResult load_data(struct pipeline_cache *cache, const struct device *device,
                          const char *data, size_t size_bytes)
{
    const VkPipelineCacheHeaderVersionOne header = header_of(device);
    if (size_bytes < sizeof(header) || memcmp(data, &header, sizeof(header)) != 0)
        return VK_SUCCESS;

    VkResult result = VK_SUCCESS;
    for (size_t done = sizeof(header); result == VK_SUCCESS;) {
        struct hash key;
        size_t entry_bytes = cache_entry_measure(data + done, size_bytes - done, &key);
        if (!entry_bytes)
            break;
        result = add_copy(cache, key, data + done, entry_bytes);
        done += entry_bytes;
    }
    return result;
}

VkResult vkongl_CreatePipelineCache(VkDevice device_handle, const VkPipelineCacheCreateInfo *info,
                                    const VkAllocationCallbacks *allocator, VkPipelineCache *handle)
{
    struct device *device = device_from_handle(device_handle);
    struct pipeline_cache *cache = object_create(device, allocator, sizeof(*cache));
    if (!cache)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    cache->allocator = *device_allocator(device, allocator);
    pthread_mutex_init(&cache->lock, NULL);

    VkResult result = load_data(cache, device, info->pInitialData, info->initialDataSize);
    if (result == VK_SUCCESS)
        *handle = pipeline_cache_to_handle(cache);
    else
        vkongl_DestroyPipelineCache(device_handle, pipeline_cache_to_handle(cache), allocator);
    return result;
}

static void free_entry(struct map_node *node, void *allocator)
{
    host_free(allocator, node);
}

void vkongl_DestroyPipelineCache(VkDevice device, VkPipelineCache handle,
                                 const VkAllocationCallbacks *allocator)
{
    struct pipeline_cache *cache = pipeline_cache_from_handle(handle);
    if (!cache)
        return;
    map_visit(&cache->entries, free_entry, &cache->allocator);
    map_finish(&cache->entries);
    pthread_mutex_destroy(&cache->lock);
    object_destroy(device_from_handle(device), allocator, cache);
}

struct data_writer {
    char *data; /* NULL while only counting */
    size_t capacity_bytes;
    size_t size_bytes;
    VkResult result;
};

static void write_bytes(struct data_writer *writer, const void *bytes, size_t size_bytes)
{
    if (writer->result != VK_SUCCESS || size_bytes > writer->capacity_bytes - writer->size_bytes) {
        writer->result = VK_INCOMPLETE;
        return;
    }
    if (writer->data)
        memcpy(writer->data + writer->size_bytes, bytes, size_bytes);
    writer->size_bytes += size_bytes;
}

static void write_entry(struct map_node *node, void *writer)
{
    const struct stored_entry *entry = (const struct stored_entry *)node;
    write_bytes(writer, entry->bytes, entry->size_bytes);
}

VkResult vkongl_GetPipelineCacheData(VkDevice device, VkPipelineCache handle, size_t *size_bytes,
                                     void *data)
{
    struct pipeline_cache *cache = pipeline_cache_from_handle(handle);
    const VkPipelineCacheHeaderVersionOne header = header_of(device_from_handle(device));
    struct data_writer writer = {.data = data, .capacity_bytes = data ? *size_bytes : SIZE_MAX};
    write_bytes(&writer, &header, sizeof(header));
    pthread_mutex_lock(&cache->lock);
    map_visit(&cache->entries, write_entry, &writer);
    pthread_mutex_unlock(&cache->lock);
    *size_bytes = writer.size_bytes;
    return writer.result;
}

/* This goes through the source's data, so that two caches' locks are never held together. */
static VkResult merge(VkDevice device, struct pipeline_cache *target, VkPipelineCache source)
{
    size_t size_bytes = 0;
    vkongl_GetPipelineCacheData(device, source, &size_bytes, NULL);
    char *data = host_alloc(&target->allocator, size_bytes, VK_SYSTEM_ALLOCATION_SCOPE_COMMAND);
    if (!data)
        return OUT_OF_HOST_MEMORY();
    vkongl_GetPipelineCacheData(device, source, &size_bytes, data);
    VkResult result = load_data(target, device_from_handle(device), data, size_bytes);
    host_free(&target->allocator, data);
    return result;
}

VkResult vkongl_MergePipelineCaches(VkDevice device, VkPipelineCache target, uint32_t count,
                                    const VkPipelineCache *sources)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++)
        result = merge(device, pipeline_cache_from_handle(target), sources[i]);
    return result;
}
