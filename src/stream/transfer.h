/* The OP_TRANSFER commands. Each holds one region, with every "remaining" count worked out. */
#pragma once

#include "stream/stream.h"

struct gl_buffer;
struct gl_image;

enum transfer_kind {
    TRANSFER_COPY_BUFFER,
    TRANSFER_FILL_BUFFER,
    TRANSFER_UPDATE_BUFFER,
    TRANSFER_BUFFER_TO_IMAGE,
    TRANSFER_IMAGE_TO_BUFFER,
    TRANSFER_COPY_IMAGE,
    TRANSFER_RESOLVE_IMAGE,
    TRANSFER_BLIT_IMAGE,
    TRANSFER_CLEAR_IMAGE,
    TRANSFER_KIND_COUNT,
};

struct buffer_place {
    struct gl_buffer *buffer;
    uint64_t offset;
};

/* Here, and in the extents that go with it, z counts array layers as well as slices. */
struct image_place {
    struct gl_image *image;
    uint32_t level;
    VkOffset3D offset;
};

struct cmd_copy_buffer {
    struct command head;
    struct buffer_place source;
    struct buffer_place target;
    uint64_t size_bytes;
};

/* A fill has one word, and an update all of its data. */
struct cmd_write_buffer {
    struct command head;
    struct buffer_place target;
    uint64_t size_bytes;
    uint32_t words[];
};

/* In either direction. */
struct cmd_copy_pixels {
    struct command head;
    struct buffer_place buffer;
    struct image_place image;
    VkExtent3D extent;
    VkExtent2D pitch; /* the buffer's row length and image height, in texels */
    VkImageAspectFlags aspect;
};

/* A copy or a resolve. The extent is in the source's texels. */
struct cmd_copy_image {
    struct command head;
    struct image_place source;
    struct image_place target;
    VkExtent3D extent;
    VkImageAspectFlags aspects;
};

/* Each box runs from its place to its end, which lies before the place on a mirrored axis. */
struct cmd_blit_image {
    struct command head;
    struct image_place source;
    struct image_place target;
    VkOffset3D source_end;
    VkOffset3D target_end;
    VkImageAspectFlags aspects;
    VkFilter filter;
};

struct cmd_clear_image {
    struct command head;
    struct gl_image *image;
    VkImageSubresourceRange range;
    VkClearValue value;
};
