/* Resident handles of ARB_bindless_texture, and the tables of them that shaders index. */
#pragma once

#include "gl/device.h"

VkResult gl_bindless_init(struct gl_context *context);
void gl_bindless_finish(struct gl_context *context);

/* Call these before deleting a texture or a sampler that a descriptor could have named. */
void gl_bindless_release_texture(struct gl_context *context, uint32_t texture);
void gl_bindless_release_sampler(struct gl_context *context, uint32_t sampler);
