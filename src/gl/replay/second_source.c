#include "gl/replay/second_source.h"
#include "gl/resource/borrow.h"

#include <string.h>

static bool reads_second_source(const struct attachment_blend *blend)
{
    return MAX(MAX(blend->source_color, blend->target_color),
               MAX(blend->source_alpha, blend->target_alpha)) >= VK_BLEND_FACTOR_SRC1_COLOR;
}

void replay_forget_second_source(struct gl_replay *replay)
{
    if (!reads_second_source(&replay->blend_factors[0]))
        return;
    GLuint framebuffer, pixel;
    glCreateRenderbuffers(1, &pixel);
    glNamedRenderbufferStorage(pixel, GL_RGBA8, 1, 1);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, pixel);

    gl_context_borrow_for_triangle(replay->context);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    memset(replay->blend_factors, 0, sizeof(replay->blend_factors));

    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &pixel);
}
