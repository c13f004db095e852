/* The plain data of descriptors, set layouts and sets, which replay reads too. */
#pragma once

#include <stdatomic.h>

#include "shader/contract/conversion.h"
#include "util/alloc.h"
#include "util/macros.h"

#define MAX_SETS 8
#define MAX_PUSH_DESCRIPTORS 32

/* A descriptor is the program's own info structure, word for word, so an update is a copy:
 *
 *                 word 0     word 1   word 2
 *   buffer        buffer     offset   range
 *   image         sampler    view
 *   texel buffer  view
 *
 * Its type is not stored. Handles are checked when they are read, so garbage is harmless. The words
 * are atomic because a set may be updated while the GL thread binds it. */
struct descriptor {
    _Atomic uint64_t words[3];
};

enum descriptor_word {
    WORD_BUFFER = 0,
    WORD_BUFFER_OFFSET = 1,
    WORD_BUFFER_RANGE = 2,
    WORD_SAMPLER = 0,
    WORD_IMAGE_VIEW = 1,
    WORD_BUFFER_VIEW = 0,
};

static inline uint64_t descriptor_get(const struct descriptor *descriptor, uint32_t word)
{
    return atomic_load_explicit(&descriptor->words[word], memory_order_relaxed);
}

static inline void descriptor_put(struct descriptor *descriptor, uint32_t word, uint64_t value)
{
    atomic_store_explicit(&descriptor->words[word], value, memory_order_relaxed);
}

/* Descriptor types, numbered densely: the core ones keep their values. */
enum descriptor_kind {
    KIND_INLINE_BLOCK = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT + 1, /* counted in bytes */
    KIND_MUTABLE,
    KIND_COUNT,
};

static inline enum descriptor_kind descriptor_kind_of(VkDescriptorType type)
{
    if (LIKELY(type <= VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT))
        return (enum descriptor_kind)type;
    return type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? KIND_INLINE_BLOCK : KIND_MUTABLE;
}

static inline bool descriptor_is_dynamic(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

/* How far apart a binding's array elements are in a set. */
static inline uint32_t descriptor_stride(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 1 : sizeof(struct descriptor);
}

struct set_binding {
    uint32_t number;
    VkDescriptorType type;
    VkShaderStageFlags stages;
    uint32_t count;
    uint32_t offset_bytes;  /* in a set's data */
    uint32_t dynamic_index; /* of its first dynamic offset */
    uint32_t mutable_types; /* a bit for each type that a mutable binding may hold */
    const uint64_t *immutable_samplers;
};

/* The immutable samplers' conversions follow them, since a sampler may be gone before its layout.
 */
#define IMMUTABLE_SAMPLER_WORDS (1 + (sizeof(struct shader_conversion) + 7) / 8)

static inline struct shader_conversion *set_binding_conversions(const struct set_binding *binding)
{
    return (struct shader_conversion *)(binding->immutable_samplers + binding->count);
}

/* Bindings that an update may roll over into are adjacent in a set's data, so rolling over is just
 * carrying on. Empty bindings are left out. */
struct set_layout {
    atomic_uint references; /* sets and pipeline layouts outlive its handle */
    const VkAllocationCallbacks *allocator;
    bool per_stage; /* a number may stand once for each stage */
    uint32_t size_bytes;
    uint32_t dynamic_count;
    uint32_t kinds; /* a bit for each count that is not 0 */
    uint32_t counts[KIND_COUNT];
    const struct set_binding *variable; /* last in the data; left out of the size and the counts */
    uint32_t binding_count;
    /* Below this number, binding n is bindings[n], and is found with no search. */
    uint32_t direct_count;
    struct set_binding bindings[]; /* by number */
};

static inline const struct set_binding *set_layout_find_directly(const struct set_layout *layout,
                                                                 uint32_t number)
{
    return number < layout->direct_count ? &layout->bindings[number] : NULL;
}

/* Returns the first binding with this number or a higher one, or the end of the array. */
static inline const struct set_binding *set_layout_find(const struct set_layout *layout,
                                                        uint32_t number)
{
    const struct set_binding *binding = set_layout_find_directly(layout, number);
    if (LIKELY(binding))
        return binding;

    uint32_t low = 0;
    for (uint32_t high = layout->binding_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (layout->bindings[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return &layout->bindings[low];
}

static inline const struct set_binding *set_layout_end(const struct set_layout *layout)
{
    return layout->bindings + layout->binding_count;
}

struct descriptor_set {
    struct descriptor_set *next;  /* among its pool's live sets, or the free ones of its size */
    struct descriptor_set **link; /* what points at it while it is live */
    struct set_layout *layout;
    uint32_t size_bytes; /* of the data */
    uint32_t variable_count;
    /* Every update clears this. Replay gives it a new value when it caches what it has read. */
    _Atomic uint64_t stamp;
    _Alignas(8) char data[];
};
