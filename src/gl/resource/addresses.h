/* The allocations that the program has asked device addresses in, by the numbers that those hold.
 */
#pragma once

#include "gl/resource/memory.h"

/* An address's low word is its offset plus this, so that arithmetic which strays outside the
 * allocation for a while never carries into the number. */
#define ADDRESS_BIAS (1u << 30)

/* The part of an allocation that spans all the buffers whose address was asked for. */
struct addressed_range {
    uint64_t buffer; /* the handle of one that covers the allocation; 0 if there is none */
    uint32_t number;
    uint32_t start, end;
};

/* Returns 0 when out of memory. */
uint64_t gl_buffer_address(struct gl_device *device, const struct gl_buffer *buffer);

/* The rest is for the GL thread. */
struct addressed_range gl_addresses_find(struct gl_context *context, uint32_t number);
/* In the order of their numbers, from malloc. NULL when out of memory. */
struct addressed_range *gl_addresses_list(struct gl_context *context, uint32_t *count);

void gl_addresses_release_memory(struct gl_context *context, struct gl_memory *memory);
void gl_addresses_finish(struct gl_context *context);
