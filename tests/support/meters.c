#include <dirent.h>
#include <malloc.h>

#include "support/messages.h"
#include "support/test.h"

/* It lies just before a block. Its size is also the least alignment given. */
struct header {
    void *start;
    size_t size;
};

static void *allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope)
{
    struct allocator *allocator = user;
    if (allocator->calls++ == allocator->failing_call)
        return NULL;
    alignment = MAX(alignment, sizeof(struct header));
    char *start = aligned_alloc(alignment, align_up(size, alignment) + alignment);
    EXPECT(start);
    memset(start + alignment, 0xa5, size);
    ((struct header *)(start + alignment))[-1] = (struct header){start, size};
    allocator->live_blocks++;
    allocator->live_bytes += (long)size;
    return start + alignment;
}

static void release(void *user, void *block)
{
    struct allocator *allocator = user;
    if (!block)
        return;
    struct header header = ((struct header *)block)[-1];
    allocator->live_blocks--;
    allocator->live_bytes -= (long)header.size;
    free(header.start);
}

static void *reallocate(void *user, void *old, size_t size, size_t alignment,
                        VkSystemAllocationScope scope)
{
    void *block = size ? allocate(user, size, alignment, scope) : NULL;
    if (block && old)
        memcpy(block, old, MIN(size, ((struct header *)old)[-1].size));
    if (block || !size)
        release(user, old);
    return block;
}

struct allocator *make_allocator(void)
{
    struct allocator *allocator = scratch(sizeof(*allocator));
    allocator->callbacks = (VkAllocationCallbacks){allocator, allocate, reallocate, release};
    allocator->failing_call = -1;
    return allocator;
}

static uint64_t figure(const char *line, const char *name)
{
    const char *found = strstr(line, name);
    EXPECT_MSG(found, "the stats have no %s", name);
    return strtoull(found + strlen(name), NULL, 10);
}

struct stats read_stats(void)
{
    check_messages();
    take_messages();
    VK_OK(vkDeviceWaitIdle(t.device));
    const char *line = EXPECT_MESSAGE("stats:");
    return (struct stats){figure(line, "gl_objects="), figure(line, "handles="),
                          figure(line, "scanned_bytes="), figure(line, "uploaded_bytes="),
                          figure(line, "downloaded_bytes=")};
}

/* A sanitizer's allocator takes the place of the C library's. */
size_t sanitizer_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes")
    __attribute__((weak));

size_t heap_bytes(void)
{
    if (sanitizer_bytes)
        return sanitizer_bytes();
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

size_t count_entries(const char *folder)
{
    DIR *listing = opendir(folder);
    EXPECT(listing);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));)
        count += entry->d_name[0] != '.';
    closedir(listing);
    return count;
}
