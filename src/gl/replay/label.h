/* The names that a program gives its objects, for GL debuggers. */
#pragma once

#include "gl/thread/thread.h"

/* Takes a gl_memory, gl_image, gl_image_view, gl_buffer, gl_buffer_view, gl_sampler or gl_pipeline,
 * as the type says. Where objects share one in GL, the last name stands. */
void gl_label_object(struct gl_device *device, VkObjectType type, void *object, const char *name);

/* Queues a label_action behind the submissions so far. */
void gl_label_queue(struct gl_device *device, uint32_t action, const char *text);

struct cmd_label;
struct gl_replay;
void replay_label(struct gl_replay *replay, const struct cmd_label *command);
