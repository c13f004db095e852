#include "gl/resource/condition.h"

#include "gl/resource/borrow.h"
#include "gl/resource/link.h"
#include "shaders/condition_vert.h"
#include "shaders/white_frag.h"

static void create_objects(struct gl_context *context, struct gl_condition *condition)
{
    condition->program = gl_link(
        (const char *[STAGE_COUNT]){[STAGE_VERTEX] = condition_vert, [STAGE_FRAGMENT] = white_frag},
        NULL);
    glGenQueries(1, &condition->query);

    glCreateVertexArrays(1, &condition->vertex_array);
    glVertexArrayAttribIFormat(condition->vertex_array, 0, 1, GL_UNSIGNED_INT, 0);
    glEnableVertexArrayAttrib(condition->vertex_array, 0);

    GLuint pixel;
    glCreateRenderbuffers(1, &pixel);
    glNamedRenderbufferStorage(pixel, GL_RGBA8, 1, 1);
    glCreateFramebuffers(1, &condition->framebuffer);
    glNamedFramebufferRenderbuffer(condition->framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                   pixel);
}

void gl_condition_begin(struct gl_context *context, struct gl_span word, bool inverted)
{
    struct gl_condition *condition = &context->condition;
    if (!condition->query)
        create_objects(context, condition);

    gl_context_borrow(context);
    glBindFramebuffer(GL_FRAMEBUFFER, condition->framebuffer);
    glViewport(0, 0, 1, 1);
    glUseProgram(condition->program);
    glUniform1i(0, inverted);
    glVertexArrayVertexBuffer(condition->vertex_array, 0, word.name, word.offset, 0);
    glBindVertexArray(condition->vertex_array);
    glBeginQuery(GL_SAMPLES_PASSED, condition->query);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEndQuery(GL_SAMPLES_PASSED);
    glVertexArrayVertexBuffer(condition->vertex_array, 0, 0, 0, 0);
    condition->is_begun = true;
}

void gl_condition_end(struct gl_context *context)
{
    gl_condition_apply(context, false);
    context->condition.is_begun = false;
}
