/* The memory types, their budget, and memory that the program brings. */
#include "support/test.h"

#define DEVICE_LOCAL VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
#define MAPPED (VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)
#define HOST_POINTER VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT
#define MIB ((VkDeviceSize)1 << 20)

static bool has_type(VkMemoryPropertyFlags flags)
{
    for (uint32_t i = 0; i < t.memory.memoryTypeCount; i++) {
        if (t.memory.memoryTypes[i].propertyFlags == flags)
            return true;
    }
    return false;
}

TEST(memory_types, a_discrete_gpu_has_upload_read_back_and_mappable_video_memory,
     .vkongl_only = true, .environment = "VKONGL_GL_PROFILE=r600")
{
    EXPECT_EQ(t.memory.memoryTypes[0].propertyFlags, DEVICE_LOCAL);
    EXPECT(has_type(MAPPED));
    EXPECT(has_type(MAPPED | VK_MEMORY_PROPERTY_HOST_CACHED_BIT));
    EXPECT(has_type(MAPPED | DEVICE_LOCAL));
}

TEST(memory_types, come_in_the_order_that_searches_rely_on)
{
    for (uint32_t later = 0; later < t.memory.memoryTypeCount; later++) {
        VkMemoryType type = t.memory.memoryTypes[later];
        EXPECT_EQ(!!(type.propertyFlags & DEVICE_LOCAL),
                  t.memory.memoryHeaps[type.heapIndex].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT);
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            VkMemoryPropertyFlags flags = t.memory.memoryTypes[earlier].propertyFlags;
            EXPECT(flags == type.propertyFlags || (type.propertyFlags & ~flags));
        }
    }
}

static VkDeviceSize heap_usage(uint32_t heap)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        INFO(PhysicalDeviceMemoryBudgetPropertiesEXT);
    vkGetPhysicalDeviceMemoryProperties2(t.physical,
                                         INFO(PhysicalDeviceMemoryProperties2, .pNext = budget));
    EXPECT(budget->heapBudget[heap] && budget->heapBudget[heap] <= t.memory.memoryHeaps[heap].size);
    return budget->heapUsage[heap];
}

TEST(memory_types, usage_follows_allocations, .vkongl_only = true)
{
    const uint32_t heap = t.memory.memoryTypes[0].heapIndex;
    const VkDeviceSize before = heap_usage(heap);
    VkDeviceMemory memory = allocate_memory(8 * MIB, 0);
    EXPECT_EQ(heap_usage(heap), before + 8 * MIB);
    DESTROY(memory);
    EXPECT_EQ(heap_usage(heap), before);
}

TEST(host_pointer, is_read_and_written_in_place_with_no_mapping)
{
    REQUIRE_EXTENSION("VK_EXT_external_memory_host");
    const VkPhysicalDeviceExternalMemoryHostPropertiesEXT *limits =
        get_properties(INFO(PhysicalDeviceExternalMemoryHostPropertiesEXT));
    const VkDeviceSize size = limits->minImportedHostPointerAlignment;
    uint32_t *words = (uint32_t *)align_up((uintptr_t)scratch(2 * size), size);
    words[0] = 5;

    VkMemoryHostPointerPropertiesEXT *types = INFO(MemoryHostPointerPropertiesEXT);
    VK_OK(vkGetMemoryHostPointerPropertiesEXT(t.device, HOST_POINTER, words, types));
    VkDeviceMemory memory;
    VK_OK(vkAllocateMemory(t.device,
                           INFO(MemoryAllocateInfo, .allocationSize = size,
                                .memoryTypeIndex = memory_type(types->memoryTypeBits, MAPPED),
                                .pNext = INFO(ImportMemoryHostPointerInfoEXT,
                                              .handleType = HOST_POINTER, .pHostPointer = words)),
                           NULL, &memory));
    OWN(DeviceMemory, memory);
    VkBuffer buffer =
        CREATE(Buffer, .size = 16, .usage = ALL_BUFFER_USAGE,
               .pNext = INFO(ExternalMemoryBufferCreateInfo, .handleTypes = HOST_POINTER));
    VK_OK(vkBindBufferMemory(t.device, buffer, memory, 0));

    for (uint32_t round = 1; round <= 2; round++) {
        words[1] = round;
        run_compute("layout(binding = 0) buffer B { uint a, b, c; }; void main() { c = a * b; }", 1,
                    storage_buffer((struct buffer){buffer}));
        EXPECT_WORDS(words, 5, round, 5 * round);
    }
}
