#include "vk/memory_types.h"

#include <unistd.h>

#include "vk/physical_device.h"

/* For a GL that does not tell: what the smallest of the cards that we aim at have. */
#define ASSUMED_VIDEO_MEMORY_BYTES (UINT64_C(512) << 20)
/* The part of a card's memory that the CPU can reach. */
#define APERTURE_BYTES (UINT64_C(256) << 20)

enum heap {
    HEAP_VIDEO,
    HEAP_SYSTEM,
    HEAP_APERTURE,
};

#define LOCAL VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
#define MAPPED (VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)
#define CACHED VK_MEMORY_PROPERTY_HOST_CACHED_BIT
#define RESOURCES (BIT(CONTENT_BUFFERS) | BIT(CONTENT_LINEAR_IMAGES) | BIT(CONTENT_OPTIMAL_IMAGES))

struct type_row {
    VkMemoryPropertyFlags flags;
    enum heap heap;
    enum memory_kind kind;
    uint32_t contents;
};

static const struct type_row unified_types[] = {
    {LOCAL, HEAP_VIDEO, MEMORY_VIDEO, RESOURCES},
    {LOCAL | MAPPED | CACHED, HEAP_VIDEO, MEMORY_CACHED, RESOURCES | BIT(CONTENT_HOST_POINTERS)},
};

/* A texture has storage of its own, and a GL buffer covers a whole allocation. One that held both
 * in video memory would take it twice, so buffers and images get a type each. The third type is for
 * programs that want one for both, and keeps its GL buffer in the system's memory. */
static const struct type_row discrete_types[] = {
    {LOCAL, HEAP_VIDEO, MEMORY_VIDEO, BIT(CONTENT_OPTIMAL_IMAGES)},
    {LOCAL, HEAP_VIDEO, MEMORY_VIDEO, BIT(CONTENT_BUFFERS)},
    {LOCAL, HEAP_VIDEO, MEMORY_SYSTEM, RESOURCES},
    {MAPPED, HEAP_SYSTEM, MEMORY_WRITE_COMBINED, RESOURCES},
    {MAPPED | CACHED, HEAP_SYSTEM, MEMORY_CACHED, RESOURCES | BIT(CONTENT_HOST_POINTERS)},
    {LOCAL | MAPPED, HEAP_APERTURE, MEMORY_MAPPED_VIDEO, BIT(CONTENT_BUFFERS)},
};

void memory_types_init(struct memory_types *types, const struct gl_caps *caps)
{
    const uint64_t host_bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t video_bytes = caps->video_memory_bytes;
    if (!video_bytes)
        video_bytes = caps->software ? host_bytes : MAX(ASSUMED_VIDEO_MEMORY_BYTES, host_bytes / 8);

    /* A software GL has one kind of memory, unless a profile makes it stand in for a card. */
    const bool unified = caps->software && caps->profile == PROFILE_NATIVE;
    VkPhysicalDeviceMemoryProperties *properties = &types->properties;
    *properties = (VkPhysicalDeviceMemoryProperties){
        .memoryTypeCount = unified ? ARRAY_SIZE(unified_types) : ARRAY_SIZE(discrete_types),
        .memoryHeapCount = unified ? 1 : MAX_MEMORY_HEAPS,
        .memoryHeaps[HEAP_VIDEO] = {video_bytes, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT},
    };
    if (!unified) {
        properties->memoryHeaps[HEAP_SYSTEM] = (VkMemoryHeap){host_bytes / 2, 0};
        properties->memoryHeaps[HEAP_APERTURE] =
            (VkMemoryHeap){MIN(APERTURE_BYTES, video_bytes / 2), VK_MEMORY_HEAP_DEVICE_LOCAL_BIT};
    }

    for (uint32_t type = 0; type < properties->memoryTypeCount; type++) {
        const struct type_row *row = unified ? &unified_types[type] : &discrete_types[type];
        properties->memoryTypes[type] = (VkMemoryType){row->flags, row->heap};
        types->kinds[type] = row->kind;
        FOR_EACH_BIT (content, row->contents)
            types->allowed[content] |= BIT(type);
    }
}

void vkongl_GetPhysicalDeviceMemoryProperties(VkPhysicalDevice handle,
                                              VkPhysicalDeviceMemoryProperties *properties)
{
    *properties = physical_device_from_handle(handle)->memory.properties;
}

void vkongl_GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice handle,
                                               VkPhysicalDeviceMemoryProperties2 *properties)
{
    const struct memory_types *types = &physical_device_from_handle(handle)->memory;
    properties->memoryProperties = types->properties;

    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        FIND_CHAINED(properties->pNext, PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);
    if (!budget)
        return;
    *budget =
        (VkPhysicalDeviceMemoryBudgetPropertiesEXT){.sType = budget->sType, .pNext = budget->pNext};
    for (uint32_t heap = 0; heap < types->properties.memoryHeapCount; heap++) {
        budget->heapUsage[heap] = types->used_bytes[heap];
        budget->heapBudget[heap] = types->properties.memoryHeaps[heap].size;
    }
    /* The aperture is a part of the video memory, and at most half of it. */
    budget->heapBudget[HEAP_VIDEO] -=
        MIN(types->used_bytes[HEAP_APERTURE], types->properties.memoryHeaps[HEAP_APERTURE].size);
}
