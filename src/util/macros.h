/* Small arithmetic and structure helpers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define BIT(index) (1u << (index))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* Visits the index of each set bit of a 32-bit mask, lowest first. */
#define FOR_EACH_BIT(index, mask)                                                                  \
    for (uint32_t index##_left = (mask), index;                                                    \
         index##_left && ((index) = (uint32_t)__builtin_ctz(index##_left), true);                  \
         index##_left &= index##_left - 1)

static inline uint64_t div_round_up(uint64_t value, uint64_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline uint64_t align_up(uint64_t value, uint64_t alignment)
{
    return div_round_up(value, alignment) * alignment;
}

/* The same without a division, for a power of two. */
static inline uint64_t align_up_to_power(uint64_t value, uint64_t alignment)
{
    return (value + alignment - 1) & -alignment;
}

static inline uint32_t bit_count(uint32_t mask)
{
    return (uint32_t)__builtin_popcount(mask);
}

static inline uint32_t bit_range(uint32_t first, uint32_t count)
{
    return (uint32_t)(((UINT64_C(1) << count) - 1) << first);
}
