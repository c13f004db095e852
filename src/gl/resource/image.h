/* Images as GL textures, and their views. Like memory, they come from the system heap. */
#pragma once

#include "gl/resource/memory.h"

struct gl_image_info {
    VkImageCreateFlags flags;
    VkImageType type;
    VkFormat format;
    VkExtent3D extent;
    uint32_t levels;
    uint32_t layers;
    VkSampleCountFlagBits samples;
    VkImageTiling tiling;
    VkImageUsageFlags usage;
};

struct gl_image {
    struct gl_job job;
    struct gl_image_info info;
    struct gl_image_storage *storage; /* NULL until it is bound */
};

/* No field holds a "remaining" or an "identity" value. */
struct gl_image_view_info {
    VkImageViewType type;
    VkFormat format;
    VkComponentMapping components;
    VkImageSubresourceRange range;
};

struct gl_image_view {
    struct gl_job job;
    uint64_t handle;
    VkFormat format;
    VkImageAspectFlags aspects;
    uint32_t layer_count;
    bool is_integer;        /* or stencil: GL finds it incomplete under any filter but nearest */
    bool is_copy;           /* it, or its image, mirrors other storage and has to be acquired */
    uint32_t image_format;  /* for glBindImageTexture */
    uint32_t size_words[2]; /* for a handle; see handle_word */
};

/* ---- On the program's threads ---- */

struct gl_image *gl_image_create(const struct gl_image_info *info);
void gl_image_destroy(struct gl_device *device, struct gl_image *image);

/* Makes the texture, or shares that of an alias. A NULL memory gives it storage of its own. */
VkResult gl_image_bind(struct gl_device *device, struct gl_image *image, struct gl_memory *memory,
                       uint64_t offset);

/* Binds the image to the storage of another with the same info, as for a swapchain's alias. */
VkResult gl_image_bind_alias(struct gl_device *device, struct gl_image *image,
                             struct gl_image *original);

/* Returns NULL when out of memory. The image has to be bound. */
struct gl_image_view *gl_image_view_create(struct gl_device *device, const struct gl_image *image,
                                           const struct gl_image_view_info *info);
void gl_image_view_destroy(struct gl_device *device, struct gl_image_view *view);

/* The size of a level in texels. */
VkExtent3D gl_image_level_extent(const struct gl_image_info *info, uint32_t level);

/* Levels follow one another, tightly packed. Only a linear image really lies in its memory. */
VkSubresourceLayout gl_image_layout(const struct gl_image_info *info, uint32_t level,
                                    uint32_t layer);
uint64_t gl_image_size_bytes(const struct gl_image_info *info);

/* ---- On the GL thread ---- */

VkResult gl_images_init(struct gl_context *context);
void gl_images_finish(struct gl_context *context);

/* Lets go of the textures that a memory keeps for aliases, when it is freed. */
void gl_images_release_memory(struct gl_context *context, struct gl_memory *memory);

/* Carries writes from copies back to what they mirror. Replay calls it before each new epoch. */
void gl_images_flush(struct gl_context *context);

/* The whole image's texture, up to date for reading. */
uint32_t gl_image_texture(struct gl_context *context, struct gl_image *image);

void gl_image_set_label(struct gl_context *context, struct gl_image *image, const char *label);
void gl_image_view_set_label(struct gl_context *context, struct gl_image_view *view,
                             const char *label);

/* For a view with is_copy, replay calls this in each epoch before it uses the view. It may borrow
 * the context. The three functions after it never do, and their textures never change. */
void gl_image_view_acquire(struct gl_context *context, struct gl_image_view *view, bool write);

enum view_use {
    VIEW_SAMPLED,
    VIEW_STORAGE, /* bound at level 0, layered */
    VIEW_ARRAY,   /* a 2D array, multisampled or not */
};

/* Made at first use. Returns 0 if the view cannot serve that use, or its image is gone. */
uint32_t gl_image_view_texture(struct gl_context *context, struct gl_image_view *view,
                               enum view_use use);
enum slot_dim gl_image_view_dim(const struct gl_image_view *view);

#define ALL_LAYERS UINT32_MAX

/* Attaches one of the view's layers, or ALL_LAYERS as a layered attachment. */
void gl_image_view_attach(struct gl_context *context, struct gl_image_view *view,
                          uint32_t framebuffer, uint32_t attachment, uint32_t layer);

/* Resolves one aspect of one layer at the end of rendering. It acquires both views itself. */
void gl_image_view_resolve(struct gl_context *context, struct gl_image_view *source,
                           struct gl_image_view *target, VkImageAspectFlagBits aspect,
                           VkResolveModeFlagBits mode, VkRect2D area, uint32_t layer);

/* Runs an OP_TRANSFER command. */
struct command;
void gl_transfer_replay(struct gl_context *context, const struct command *command);
