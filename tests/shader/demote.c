/* A demoted invocation helps with derivatives, and leaves no trace. */
#include "common.h"

/* Draws with the odd columns demoted between two pieces of code. */
static const uint32_t *draw_with_odd_columns_demoted(const char *before, const char *after)
{
    REQUIRE(t.demote.shaderDemoteToHelperInvocation);
    struct buffer out = make_results();
    const char *fragment = text(EXTENSION(EXT_demote_to_helper_invocation) OUT COLOR
                                "void drop(bool odd) { if (odd) demote; }"
                                "void main() {"
                                "    float x = floor(gl_FragCoord.x);"
                                "    bool right = true;"
                                "    %s drop(int(x) %% 2 == 1); %s" GREEN_IF("right") "}",
                                before, after);
    struct image target = render(3, .layout = BIND(storage_buffer(out)), .fragment = fragment);
    EXPECT_PICTURE(target, "G.G.", "G.G.", "G.G.", "G.G.");
    return out.words;
}

TEST(shader_demote, derivatives_see_what_is_computed_afterwards)
{
    draw_with_odd_columns_demoted("", "for (int i = 0; i < 3 + r[0]; i++) x *= 2;"
                                      "right = dFdx(x) == 8;");
}

TEST(shader_demote, helpers_know_what_they_are)
{
    draw_with_odd_columns_demoted("right = !helperInvocationEXT();",
                                  "float step = dFdx(float(helperInvocationEXT()));"
                                  "right = right && step == 1;");
}

TEST(shader_demote, stores_end_at_the_demotion)
{
    const char *stores = "atomicAdd(r[1], 1); r[2 + int(x)] = 7;";
    const char *const endings[] = {stores, text("%s right = dFdx(x) == 1;", stores)};
    for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
        EXPECT_WORDS(draw_with_odd_columns_demoted("atomicAdd(r[0], 1);", endings[i]), 16, 8, 7, 0,
                     7, 0);
}

TEST(shader_demote, loops_that_wait_on_a_store_end, .vkongl_only = true)
{
    const uint32_t *words = draw_with_odd_columns_demoted(
        "", "uint own = 8 + uint(x) + 4 * uint(gl_FragCoord.y), old;"
            "do old = atomicOr(r[0], 0); while (atomicCompSwap(r[0], old, old + 1) != old);"
            "right = dFdx(x) == 1;"
            "while (atomicAdd(r[own], 1) < 3) {}");
    EXPECT_WORDS(words, 8);
    EXPECT_WORDS(words + 8, 4, 0, 4, 0);
}
