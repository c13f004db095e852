#include "gl/resource/borrow.h"
#include "gl/resource/link.h"
#include "gl/resource/query.h"

#include "gl/resource/capture.h"
#include "gl/resource/condition.h"
#include "shaders/blit_vert.h"

GLuint gl_create_zeros(uint64_t size_bytes)
{
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)size_bytes, NULL, GL_STATIC_DRAW);
    glClearNamedBufferData(buffer, GL_R8UI, GL_RED_INTEGER, GL_UNSIGNED_BYTE, &(GLubyte){0});
    return buffer;
}

VkResult gl_stand_ins_init(struct gl_context *context)
{
    struct gl_stand_ins *stand_ins = &context->stand_ins;
    glCreateVertexArrays(1, &stand_ins->vertex_array);
    glCreateFramebuffers(1, &stand_ins->framebuffer);
    glNamedFramebufferParameteri(stand_ins->framebuffer, GL_FRAMEBUFFER_DEFAULT_WIDTH, 1);
    glNamedFramebufferParameteri(stand_ins->framebuffer, GL_FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    stand_ins->zero_buffer = gl_create_zeros(ZERO_BUFFER_BYTES);
    stand_ins->scrap_buffer = gl_create_zeros(4 * sizeof(uint32_t));
    return gl_context_check_allocation(context, "the driver's own buffers");
}

static void clear_state(const struct gl_caps *caps)
{
    static const GLenum capabilities[] = {
        GL_SCISSOR_TEST,        GL_RASTERIZER_DISCARD,
        GL_DEPTH_CLAMP,         GL_CULL_FACE,
        GL_POLYGON_OFFSET_FILL, GL_DEPTH_TEST,
        GL_STENCIL_TEST,        GL_SAMPLE_MASK,
        GL_SAMPLE_SHADING,      GL_SAMPLE_ALPHA_TO_COVERAGE,
        GL_SAMPLE_ALPHA_TO_ONE, GL_BLEND,
        GL_COLOR_LOGIC_OP,      GL_PRIMITIVE_RESTART_FIXED_INDEX,
    };
    for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
        glDisable(capabilities[i]);
    for (GLenum i = 0; i < (GLenum)caps->limits.clip_distances; i++)
        glDisable(GL_CLIP_DISTANCE0 + i);
    glEnable(GL_MULTISAMPLE);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glStencilMask(UINT32_MAX);
    glDepthRangeIndexed(0, 0, 1);
}

/* Our own work is not counted, not captured, and not subject to a condition. */
static void suspend(struct gl_context *context)
{
    gl_capture_stop(context, true);
    gl_condition_apply(context, false);
    gl_counting_pause(context);
    context->was_borrowed = true;
}

void gl_context_borrow(struct gl_context *context)
{
    suspend(context);
    clear_state(context->caps);
    glBindVertexArray(context->stand_ins.vertex_array);
}

void gl_context_borrow_for_triangle(struct gl_context *context)
{
    GLuint *program = &context->stand_ins.triangle_program;
    if (!*program)
        *program = gl_link((const char *[STAGE_COUNT]){[STAGE_VERTEX] = blit_vert}, NULL);
    gl_context_borrow(context);
    glUseProgram(*program);
}

void gl_context_borrow_for_compute(struct gl_context *context, GLuint *program, const char *source)
{
    if (!*program)
        *program = gl_link((const char *[STAGE_COUNT]){[STAGE_COMPUTE] = source}, NULL);
    suspend(context);
    glUseProgram(*program);
}
