#include "gl/replay/short_blocks.h"
#include "gl/resource/borrow.h"
#include "shader/contract/ranges.h"

_Static_assert(MAX_PADDED_BYTES <= ZERO_BUFFER_BYTES, "a null block is padded as it is");

struct gl_span gl_pad_block(struct gl_context *context, GLuint *copy, struct gl_span range,
                            uint64_t range_bytes, uint64_t padded_bytes)
{
    if (!*copy)
        *copy = gl_create_zeros(MAX_PADDED_BYTES);
    GLsizeiptr end = (GLsizeiptr)MIN(padded_bytes, MAX_PADDED_BYTES);
    GLsizeiptr kept = MIN((GLsizeiptr)range_bytes, end);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glCopyNamedBufferSubData(range.name, *copy, range.offset, 0, kept);
    glCopyNamedBufferSubData(context->stand_ins.zero_buffer, *copy, 0, kept, end - kept);
    return (struct gl_span){*copy, 0};
}
