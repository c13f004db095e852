/* Keeps the texture of a linear image in step with its memory. */
#pragma once

#include "gl/resource/image_storage.h"

void gl_linear_use(struct gl_context *context, struct gl_image_storage *storage, bool write);
void gl_linear_flush(struct gl_context *context);
