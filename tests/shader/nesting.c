/* Control flow that Mesa would nest deeper than llvmpipe bears. */
#include "common.h"

/* The format once for each number from 0, which it may use as %1$d. */
static const char *repeated(int count, const char *format)
{
    const char *all = "";
    for (int i = 0; i < count; i++) {
        char *part;
        EXPECT(asprintf(&part, format, i) >= 0);
        all = text("%s%s", all, part);
        free(part);
    }
    return all;
}

/* Four invocations run `body` with n at 0, 7, 49 and 99, and store `sum`. */
static const uint32_t *sums_of(const char *functions, const char *body)
{
    return results_of(text(OUT "layout(local_size_x = 4) in; uint sum = 0; %s"
                               "void main() {"
                               "    uint lane = gl_LocalInvocationIndex;"
                               "    uint n = uint[](0, 7, 49, 99)[lane];"
                               "    %s"
                               "    r[lane] = sum;"
                               "}",
                           functions, body), );
}

TEST(shader_nesting, switch_inside_a_switch)
{
    const char *body = text("switch (n) { %s default: switch (n - 50) { %s } sum += 1000; }",
                            repeated(50, "case %1$d: r[8 + lane] = n; sum = 2 * %1$d + 1; break;"),
                            repeated(50, "case %1$d: r[12 + lane] = n; sum = 3 * %1$d; break;"));
    EXPECT_WORDS(sums_of("", body), 1, 15, 99, 1147);
}

TEST(shader_nesting, chain_of_else_if, .vkongl_only = true)
{
    const char *chain =
        repeated(99, "if (n == %1$d) sum = atomicAdd(r[8 + lane], 1) + %1$d; else ");
    EXPECT_WORDS(sums_of("", text("%s sum = 500;", chain)), 0, 7, 49, 500);
}

TEST(shader_nesting, early_returns_add_up_across_calls, .vkongl_only = true)
{
    const char *exits = repeated(45, "if (n == %1$d) return 2 * %1$d; atomicAdd(r[8], 1);");
    const char *functions = text("uint inner(uint n) { %s return 5; }"
                                 "uint outer(uint n) { %s return 1000 + inner(n - 45); }",
                                 exits, exits);
    EXPECT_WORDS(sums_of(functions, "sum = outer(n);"), 0, 14, 1008, 1005);
}

TEST(shader_nesting, loops_with_many_ways_on_and_out, .vkongl_only = true)
{
    const char *body = text("for (uint i = 0; i < 3; i++) {"
                            "    for (uint j = 0; ; j++) {"
                            "        if (j > i) break;"
                            "        %s"
                            "        sum += 1000;"
                            "    }"
                            "    if (i == 1 && n == 7) break;"
                            "}"
                            "barrier();",
                            repeated(90, "if (n == %1$d) continue; atomicAdd(r[8], 1); sum++;"));
    EXPECT_WORDS(sums_of("", body), 0, 3 * 7, 6 * 49, 6 * 1090);
}

TEST(shader_nesting, plain_depth, .vkongl_only = true)
{
    const char *body = text("%s %s", repeated(90, "if (n > %1$d) { atomicAdd(r[8], 1); sum++;"),
                            repeated(90, "sum += n < 100 + %1$d && r[8] > 0 ? 1 : 0; }"));
    EXPECT_WORDS(sums_of("", body), 0, 14, 98, 180);
}

static const char *conditional_calls(int count)
{
    const char *functions = "void f0(uint n) {}";
    for (int i = 1; i <= count; i++)
        functions = text(
            "%s void f%d(uint n) { if (n > 0) { sum += atomicAdd(r[8], 0) + 1; f%d(n - 1); } }",
            functions, i, i - 1);
    return functions;
}

TEST(shader_nesting, calls_past_the_limit_are_refused, .vkongl_only = true)
{
    EXPECT_WORDS(sums_of(conditional_calls(70), "f70(n);"), 0, 7, 49, 70);
    VkShaderModule module = make_shader(
        COMPUTE, text(OUT "uint sum; %s void main() { f90(r[0]); }", conditional_calls(90)));
    VkPipeline pipeline;
    EXPECT_RESULT(
        try_compute_pipeline(BIND(storage_buffer(make_results())), module, NULL, &pipeline),
        VK_ERROR_UNKNOWN);
    EXPECT_MESSAGE("calls nest 90 deep");
}

TEST(shader_nesting, textures_derivatives_and_discards_go_on_working)
{
    VkPipelineLayout layout =
        BIND(combined(solid_image(GREEN).view, make_sampler(VK_FILTER_LINEAR)));
    const char *fragment = text(COLOR "layout(binding = 0) uniform sampler2D image;"
                                      "void main() {"
                                      "    float x = 0;"
                                      "    switch (int(gl_FragCoord.x) * 30) { %s }"
                                      "    color = texture(image, vec2(x)) * dFdx(x) / 30;"
                                      "    if (gl_FragCoord.y > 2) discard;"
                                      "}",
                                repeated(100, "case %1$d: x = %1$d; break;"));
    EXPECT_PICTURE(render(3, .layout = layout, .fragment = fragment), "GGGG", "GGGG", "....",
                   "....");
}
