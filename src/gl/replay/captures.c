#include "gl/replay/captures.h"

#include "gl/replay/draw.h"
#include "gl/resource/capture.h"
#include "gl/resource/upload.h"

void replay_bind_capture_buffer(struct gl_replay *replay, const struct cmd_bind_buffer *command)
{
    const struct buffer_range *range = &command->range;
    replay->context->capture.buffers[command->head.detail] = (struct capture_buffer){
        .buffer = range->buffer, .offset = range->offset, .size = range->size};
}

static uint32_t read_counter(struct gl_context *context, const struct buffer_range *counter)
{
    uint32_t bytes = 0;
    if (counter->buffer)
        gl_memory_read(context, counter->buffer->memory, counter->buffer->offset + counter->offset,
                       sizeof(bytes), &bytes);
    return bytes;
}

void replay_begin_capture(struct gl_replay *replay, const struct cmd_capture *command)
{
    struct gl_context *context = replay->context;
    for (uint32_t i = 0; i < MAX_CAPTURE_BUFFERS; i++)
        context->capture.buffers[i].place = read_counter(context, &command->counters[i]) & ~3u;
    context->capture.is_begun = true;
}

void replay_end_capture(struct gl_replay *replay, const struct cmd_capture *command)
{
    struct gl_context *context = replay->context;
    bool has_counters = false;
    for (uint32_t i = 0; i < MAX_CAPTURE_BUFFERS; i++)
        has_counters |= command->counters[i].buffer != NULL;
    gl_capture_stop(context, has_counters);
    context->capture.is_begun = false;

    for (uint32_t i = 0; i < MAX_CAPTURE_BUFFERS; i++) {
        const struct buffer_range *counter = &command->counters[i];
        const uint32_t bytes = (uint32_t)context->capture.buffers[i].place;
        if (counter->buffer)
            gl_upload(context,
                      gl_buffer_use(context, counter->buffer, counter->offset, sizeof(bytes), true),
                      &bytes, sizeof(bytes));
    }
}

void replay_draw_byte_count(struct gl_replay *replay, const struct cmd_draw_byte_count *command)
{
    const uint32_t bytes = read_counter(replay->context, &command->counter);
    const struct draw draw = {
        .count = (bytes - MIN(bytes, command->skipped_bytes)) / MAX(command->stride, 1),
        .instance_count = command->instance_count,
        .first_instance = command->first_instance,
    };
    replay_draw(replay, &draw, false, false);
}
