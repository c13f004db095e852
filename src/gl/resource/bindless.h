/* Resident handles of ARB_bindless_texture. */
#pragma once

#include "gl/thread/thread.h"

VkResult gl_bindless_init(struct gl_context *context);
void gl_bindless_finish(struct gl_context *context);

/* Call these before deleting a texture or a sampler that a descriptor could have named. */
void gl_bindless_release_texture(struct gl_context *context, uint32_t texture);
void gl_bindless_release_sampler(struct gl_context *context, uint32_t sampler);

/* What a texture or an image slot gets. The texture is 0 for a null or stale descriptor. */
struct resolved_image {
    uint32_t texture;
    uint32_t sampler;
    uint32_t format; /* of a storage image */
    uint32_t dim;    /* its slot_dim, which may differ from the shader's */
    uint32_t param;
    const uint32_t *size_words; /* from HANDLE_WORD_XY on; NULL with no texture */
};

/* Made resident at first use. Without a texture, the handle of a blank one of that kind. */
void gl_bindless_handle(struct gl_context *context, const struct resolved_image *image,
                        enum slot_dim dim, bool is_image, uint32_t words[HANDLE_WORD_COUNT]);

/* Changes whenever a handle that a valid descriptor may still need has been released. */
uint64_t gl_bindless_generation(const struct gl_context *context);
