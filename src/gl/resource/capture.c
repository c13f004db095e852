#include "gl/resource/capture.h"

#include "gl/resource/borrow.h"
#include "gl/resource/query.h"

/* In the order of a Vulkan query's values. */
static const GLenum query_targets[] = {GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
                                       GL_PRIMITIVES_GENERATED};

static void bind_buffer(struct gl_context *context, GLuint index,
                        const struct capture_binding *binding)
{
    struct gl_capture *capture = &context->capture;
    const struct capture_buffer *bound = &capture->buffers[binding->buffer % MAX_CAPTURE_BUFFERS];
    uint64_t size = bound->buffer && bound->place < bound->size
                        ? (bound->size - bound->place) & ~UINT64_C(3)
                        : 0;
    if (size) {
        const struct gl_span span =
            gl_buffer_use(context, bound->buffer, bound->offset + bound->place, size, true);
        glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, index, span.name,
                          span.offset + (GLintptr)binding->offset, (GLsizeiptr)size);
        return;
    }
    /* GL takes no empty range. */
    if (!capture->spill_buffer)
        capture->spill_buffer = gl_create_zeros(sizeof(uint32_t));
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, capture->spill_buffer);
}

void gl_capture_start(struct gl_context *context, const struct shader_capture *layout, GLenum mode)
{
    struct gl_capture *capture = &context->capture;
    capture->layout = layout;
    capture->mode = mode;
    capture->stream_mask = 0;
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        bind_buffer(context, i, &layout->bindings[i]);
        capture->stream_mask |= BIT(layout->bindings[i].stream % MAX_CAPTURE_STREAMS);
    }
    for (uint32_t stream = 0; stream < MAX_CAPTURE_STREAMS; stream++)
        capture->stream_mask |= context->counting.streams[stream] ? BIT(stream) : 0;

    if (!capture->queries[0][0])
        glGenQueries(MAX_CAPTURE_STREAMS * ARRAY_SIZE(query_targets), capture->queries[0]);
    FOR_EACH_BIT (stream, capture->stream_mask) {
        for (size_t i = 0; i < ARRAY_SIZE(query_targets); i++)
            glBeginQueryIndexed(query_targets[i], stream, capture->queries[stream][i]);
    }
    if (layout->binding_count)
        glBeginTransformFeedback(mode);
}

static void count_stream(struct gl_context *context, uint32_t stream)
{
    struct gl_capture *capture = &context->capture;
    GLuint64 counts[ARRAY_SIZE(query_targets)] = {0};
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
        glGetQueryObjectui64v(capture->queries[stream][i], GL_QUERY_RESULT, &counts[i]);
        if (context->counting.streams[stream])
            context->counting.streams[stream][i] += counts[i];
    }

    const uint64_t vertices = capture->mode == GL_POINTS ? 1 : capture->mode == GL_LINES ? 2 : 3;
    for (uint32_t i = 0; i < capture->layout->binding_count; i++) {
        const struct capture_binding *binding = &capture->layout->bindings[i];
        if (binding->stream == stream && !binding->offset)
            capture->buffers[binding->buffer % MAX_CAPTURE_BUFFERS].place +=
                counts[0] * vertices * binding->stride;
    }
}

void gl_capture_stop(struct gl_context *context, bool count)
{
    struct gl_capture *capture = &context->capture;
    if (!capture->layout)
        return;
    if (capture->layout->binding_count)
        glEndTransformFeedback();
    FOR_EACH_BIT (stream, capture->stream_mask) {
        for (size_t i = 0; i < ARRAY_SIZE(query_targets); i++)
            glEndQueryIndexed(query_targets[i], stream);
        if (count || context->counting.streams[stream])
            count_stream(context, stream);
    }
    /* A binding would keep freed memory alive. */
    glBindBuffersBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizei)capture->layout->binding_count,
                      NULL);
    capture->layout = NULL;
}
