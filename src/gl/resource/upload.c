#include "gl/resource/upload.h"

#include "gl/thread/context.h"

#define PATTERN_BYTES (UINT64_C(1) << 20)

/* New storage each time, so that nothing waits for the copies out of the last. */
static GLuint stage(struct gl_context *context, const void *bytes, uint64_t size_bytes)
{
    if (!context->upload_buffer)
        glCreateBuffers(1, &context->upload_buffer);
    glNamedBufferData(context->upload_buffer, (GLsizeiptr)size_bytes, bytes, GL_STREAM_DRAW);
    return context->upload_buffer;
}

void gl_upload(struct gl_context *context, struct gl_span target, const void *bytes,
               uint64_t size_bytes)
{
    if (QUIRK(context->caps, buffer_writes_use_the_cpu))
        glCopyNamedBufferSubData(stage(context, bytes, size_bytes), target.name, 0, target.offset,
                                 (GLsizeiptr)size_bytes);
    else
        glNamedBufferSubData(target.name, target.offset, (GLsizeiptr)size_bytes, bytes);
}

static void clear(struct gl_span span, uint32_t word, uint64_t size_bytes)
{
    glClearNamedBufferSubData(span.name, GL_R32UI, span.offset, (GLsizeiptr)size_bytes,
                              GL_RED_INTEGER, GL_UNSIGNED_INT, &word);
}

void gl_fill(struct gl_context *context, struct gl_span target, uint32_t word, uint64_t size_bytes)
{
    if (!QUIRK(context->caps, buffer_writes_use_the_cpu)) {
        clear(target, word, size_bytes);
        return;
    }
    const uint64_t pattern_bytes = MIN(size_bytes, PATTERN_BYTES);
    const GLuint pattern = stage(context, NULL, pattern_bytes);
    clear((struct gl_span){pattern, 0}, word, pattern_bytes);
    for (uint64_t done = 0; done < size_bytes; done += pattern_bytes)
        glCopyNamedBufferSubData(pattern, target.name, 0, target.offset + (GLintptr)done,
                                 (GLsizeiptr)MIN(pattern_bytes, size_bytes - done));
}
