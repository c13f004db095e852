/* Lending the context to the driver's own work, in the middle of the program's. */
#pragma once

#include "gl/thread/context.h"

VkResult gl_stand_ins_init(struct gl_context *context);
GLuint gl_create_zeros(uint64_t size_bytes);

/* The driver's own draws, dispatches, blits and clears call this first. It turns off every test,
 * mask, blend and clip, binds the empty vertex array, and has replay set all of its state again, so
 * the caller may then bind and enable what it likes. GL_FRAMEBUFFER_SRGB is left on.
 *
 * Pixel-store state and the pack and unpack buffers need no borrowing: each user sets its own. */
void gl_context_borrow(struct gl_context *context);

/* The same, with a program whose three vertices cover the viewport. */
void gl_context_borrow_for_triangle(struct gl_context *context);

/* For a dispatch of the driver's own, whose program is linked at first use. */
void gl_context_borrow_for_compute(struct gl_context *context, GLuint *program, const char *source);

/* Those shaders have groups of 64, and loop over their items. */
#define OWN_GROUP_COUNT(items) ((GLuint)MIN(div_round_up(items, 64), 1024))
