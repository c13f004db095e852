/* Keeps the copies behind images and views in step with what they mirror. Any of these may borrow
 * the context. */
#pragma once

#include "gl/resource/view_state.h"

/* Brings the texture up to date. A write reaches a linear image's memory at the next flush. */
struct gl_texture *gl_storage_use(struct gl_context *context, struct gl_image_storage *storage,
                                  bool write);

/* The whole image's texture, up to date for reading. */
uint32_t gl_image_texture(struct gl_context *context, struct gl_image *image);

/* For a view with is_copy, replay calls this in each epoch before it uses the view. */
void gl_image_view_acquire(struct gl_context *context, struct gl_image_view *view, bool write);

/* Carries writes from copies back to what they mirror. Replay calls it before each new epoch. */
void gl_images_flush(struct gl_context *context);

/* Resolves one aspect of one layer at the end of rendering. It acquires both views itself. */
void gl_image_view_resolve(struct gl_context *context, struct gl_image_view *source,
                           struct gl_image_view *target, VkImageAspectFlagBits aspect,
                           VkResolveModeFlagBits mode, VkRect2D area, uint32_t layer);
