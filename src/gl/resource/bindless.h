/* Resident handles of ARB_bindless_texture, and the tables of them that shaders index. */
#pragma once

#include "gl/thread/thread.h"

VkResult gl_bindless_init(struct gl_context *context);
void gl_bindless_finish(struct gl_context *context);

/* Call these before deleting a texture or a sampler that a descriptor could have named. */
void gl_bindless_release_texture(struct gl_context *context, uint32_t texture);
void gl_bindless_release_sampler(struct gl_context *context, uint32_t sampler);

struct gl_binding;
struct gl_replay;
struct resolved_image;

/* Made resident at first use. Without a texture, the handle of a blank one of that kind. */
void gl_bindless_handle(struct gl_context *context, const struct resolved_image *image,
                        enum slot_dim dim, bool is_image, uint32_t words[HANDLE_WORD_COUNT]);

/* Changes whenever a handle that a valid descriptor may still need has been released. */
uint64_t gl_bindless_generation(const struct gl_context *context);

/* Returns the buffer texture for a table slot. It is built again only after its sets change. */
uint32_t gl_bindless_table(struct gl_replay *replay, const struct gl_binding *binding,
                           bool acquire);

/* Frees the tables that have not been used for a while, or all of them. */
void gl_bindless_sweep_tables(struct gl_context *context, bool all);
