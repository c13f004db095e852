/* Faults of shader compilers. */
#include <stdio.h>

#include "faults.h"

#define CULLING "#extension GL_ARB_cull_distance : require\n"
#define PASS_PATCH                                                                                 \
    "layout(vertices = 3) out; void main() {"                                                      \
    "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"                \
    "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"                       \
    "}"
#define PASS_CORNER "gl_Position = gl_in[int(gl_TessCoord.y + 2 * gl_TessCoord.z)].gl_Position;"

static float read_another_invocations_output(void)
{
    GLuint program =
        start_program("in float seen; out vec4 color; void main() { color = vec4(seen); }");
    attach(program, GL_TESS_CONTROL_SHADER,
           "layout(vertices = 3) out; in int id[]; out int own[]; patch out int sum;"
           "void main() {"
           "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
           "    if (id[1] == 1) own[gl_InvocationID] = id[gl_InvocationID] * id[gl_InvocationID];"
           "    barrier();"
           "    sum = own[0] + own[1] + own[2];"
           "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
           "}");
    attach(program, GL_TESS_EVALUATION_SHADER,
           "layout(triangles) in; in int own[]; patch in int sum; out float seen;"
           "void main() {"
           "    seen = sum + own[0]; gl_Position = vec4(0);"
           "    for (int i = 0; i < 3; i++) gl_Position += gl_in[i].gl_Position * gl_TessCoord[i];"
           "}");
    return draw(program, GL_PATCHES, GL_RGBA32F, 0);
}

static float choose_among_512_cases(void)
{
    static char source[32768];
    char *end = source + sprintf(source, "uniform int which = 7; out vec4 color;"
                                         "void main() { switch (which) {");
    for (int i = 0; i < 512; i++)
        end += sprintf(end, "case %d: color = vec4(%d); break;", i, 3 * i);
    sprintf(end, "} }");
    return draw(start_program(source), GL_TRIANGLES, GL_RGBA32F, 0);
}

static float cull_after_tessellation(void)
{
    GLuint program = start_program("out vec4 color; void main() { color = vec4(1); }");
    attach(program, GL_TESS_CONTROL_SHADER, PASS_PATCH);
    attach(program, GL_TESS_EVALUATION_SHADER,
           "layout(triangles) in; void main() {" PASS_CORNER "}");
    attach(program, GL_GEOMETRY_SHADER,
           CULLING
           "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;"
           "void main() {"
           "    for (int i = 0; i < 3; i++) {"
           "        gl_Position = gl_in[i].gl_Position; gl_CullDistance[0] = 1; EmitVertex();"
           "    }"
           "}");
    return draw(program, GL_PATCHES, GL_RGBA32F, 0);
}

static float clip_after_a_draw_that_culls(void)
{
    GLuint culling = glCreateProgram();
    attach(culling, GL_VERTEX_SHADER, CULLING "void main() { gl_CullDistance[0] = 1;" COVER "}");
    attach(culling, GL_FRAGMENT_SHADER, "out vec4 color; void main() { color = vec4(0); }");
    draw(culling, GL_TRIANGLES, GL_RGBA32F, 0);

    GLuint program = start_program("out vec4 color; void main() { color = vec4(1); }");
    attach(program, GL_TESS_CONTROL_SHADER, PASS_PATCH);
    attach(program, GL_TESS_EVALUATION_SHADER,
           "layout(triangles) in; void main() { gl_ClipDistance[0] = 1;" PASS_CORNER "}");
    return draw(program, GL_PATCHES, GL_RGBA32F, 0);
}

static float read_a_cull_distance_alone(void)
{
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER,
           CULLING "void main() { gl_ClipDistance[0] = 2; gl_CullDistance[0] = 3;" COVER "}");
    attach(program, GL_FRAGMENT_SHADER,
           CULLING "out vec4 color; void main() { color = vec4(gl_CullDistance[0]); }");
    return draw(program, GL_TRIANGLES, GL_RGBA32F, 0);
}

/* The first draw leaves its framebuffer bound, whose one attachment then becomes buffer 1. */
static float write_only_the_second_output(void)
{
    GLuint program =
        start_program("layout(location = 1) out vec4 color; void main() { color = vec4(7); }");
    draw(program, GL_TRIANGLES, GL_RGBA32F, 0);
    glDrawBuffers(2, (GLenum[]){GL_NONE, GL_COLOR_ATTACHMENT0});
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    float pixel[4];
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, pixel);
    return pixel[3];
}

static float take_a_small_arcsine(void)
{
    return draw(start_program("uniform float x = 6.956e-7; out vec4 color;"
                              "void main() { color = vec4(asin(x) * 1e7); }"),
                GL_TRIANGLES, GL_RGBA32F, 0);
}

static float keep_a_double_in_shared_memory(void)
{
    GLuint program = glCreateProgram(), buffer;
    attach(program, GL_COMPUTE_SHADER,
           "layout(local_size_x = 2) in; buffer B { float result; }; shared double halves[2];"
           "void main() {"
           "    halves[gl_LocalInvocationIndex] = 1.5 + result; barrier();"
           "    result = float(halves[0] + halves[1]);"
           "}");
    float result = 0;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(result), &result, GL_DYNAMIC_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glLinkProgram(program);
    glUseProgram(program);
    glDispatchCompute(1, 1, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(buffer, 0, sizeof(result), &result);
    return result;
}

const struct fault shader_faults[] = {
    {"another control invocation's output", read_another_invocations_output, 5},
    {"a switch of 512 cases", choose_among_512_cases, 21},
    {"culling after tessellation", cull_after_tessellation, 1, "GL_ARB_cull_distance"},
    {"clipping after a draw that culls", clip_after_a_draw_that_culls, 1, "GL_ARB_cull_distance"},
    {"a cull distance read alone", read_a_cull_distance_alone, 3, "GL_ARB_cull_distance"},
    {"a lone second output", write_only_the_second_output, 7},
    {"a small arcsine", take_a_small_arcsine, 6.956f},
    {"a double in shared memory", keep_a_double_in_shared_memory, 3, "GL_ARB_gpu_shader_fp64"},
    {0},
};
