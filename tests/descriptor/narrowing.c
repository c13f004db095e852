/* A shader takes slots only for what it can reach. */
#include "descriptor/pairs.h"

static void expect_narrowed_to(uint32_t units)
{
    const char *log = EXPECT_MESSAGE("step 1");
    EXPECT_EQ(count_occurrences(log, "texture unit"), units);
    EXPECT(!strstr(log, "step 3"));
}

TEST(narrowing, specialization_constant_picks_the_sampler, SHOWING_STEPS)
{
    const uint32_t *words =
        run_pairs(make_pairs(10, 4),
                  PAIR_SHADER(10, 4) "layout(constant_id = 0) const int pick = 1;\n"
                                     "#define ONE(i, s) if (pick == s) r[i] = READ(i, s);\n"
                                     "#define ANY(i) ONE(i, 0) ONE(i, 1) ONE(i, 2) ONE(i, 3)\n"
                                     "void main() { ANY(0) ANY(1) ANY(2) ANY(3) ANY(4)"
                                     "              ANY(5) ANY(6) ANY(7) ANY(8) ANY(9) }");
    expect_narrowed_to(10);
    for (uint32_t i = 0; i < 10; i++)
        EXPECT_EQ(words[i], pair_word(i, 1));
}

TEST(narrowing, constant_passes_through_variables_switches_and_calls, SHOWING_STEPS)
{
    const uint32_t *words = run_pairs(
        make_pairs(16, 16),
        PAIR_SHADER(16, 16) "layout(constant_id = 0) const int mode = 2;"
                            "uint any() { return READ(r[8], r[9]); }"
                            "uint look(int how, bool on) {"
                            "    if (on && r[7] == 0) return any();"
                            "    switch (how) { case 3: return READ(5, 1); case 4: break; }"
                            "    return any(); }"
                            "void main() { int how = 0; bool on = mode > 5;"
                            "    if (!on) how = mode + 1;"
                            "    r[0] = look(how, on); }");
    expect_narrowed_to(1);
    EXPECT_EQ(words[0], pair_word(5, 1));
}

TEST(narrowing, helper_takes_an_index, SHOWING_STEPS)
{
    const uint32_t *words = run_pairs(
        make_pairs(16, 3),
        PAIR_SHADER(16,
                    3) "uint by_object(int i, sampler with) {"
                       "    return textureLod(usampler2D(images[i], with), vec2(-.1, .5), 0).x; }"
                       "uint by_index(int i, int s) { return READ(i, s); }"
                       "void main() { r[0] = by_object(2, samplers[0]);"
                       "    r[1] = by_object(7, samplers[1]); r[2] = by_object(14, samplers[2]);"
                       "    r[3] = by_index(3, 1); r[4] = by_index(15, 0); }");
    expect_narrowed_to(5);
    EXPECT_WORDS(words, pair_word(2, 0), pair_word(7, 1), pair_word(14, 2), pair_word(3, 1),
                 pair_word(15, 0));
}

TEST(narrowing, loop_reaches_only_its_counts, SHOWING_STEPS)
{
    const uint32_t *words =
        run_pairs(make_pairs(16, 16),
                  PAIR_SHADER(16, 16) "void main() { int i;"
                                      "    for (i = 1; i < 7; i += 2) r[i / 2] = READ(i, i - 1);"
                                      "    r[3] = READ(i, 1); }");
    EXPECT_WORDS(words, pair_word(1, 0), pair_word(3, 2), pair_word(5, 4), pair_word(7, 1));
    EXPECT(!strstr(EXPECT_MESSAGE("step 1"), "step 3"));
}

/* As HLSL declares an array of combined descriptors. */
TEST(narrowing, one_index_for_image_and_sampler_is_one_pair_each, SHOWING_STEPS)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, COMBINED, 8});
    struct pairs pairs = {make_set(set_layout), PIPELINE_LAYOUT(set_layout), WORDS(0, 4, 6)};
    WRITE(pairs.set, 0, 0, storage_buffer(pairs.out));
    for (uint32_t i = 0; i < 8; i++)
        WRITE(pairs.set, 1, i, combined(numbered_image(i), numbered_sampler(i)));
    const uint32_t *words = run_pairs(
        pairs,
        "layout(binding = 0) buffer Out { uint r[]; };"
        "layout(binding = 1) uniform utexture2D images[8];"
        "layout(binding = 1) uniform sampler samplers[8];"
        "void main() { for (int n = 1; n < 3; n++) { uint i = r[n];"
        "    r[n] = textureLod(usampler2D(images[i], samplers[i]), vec2(-.1, .5), 0).x; } }");
    expect_narrowed_to(8);
    EXPECT_WORDS(words, 0, pair_word(4, 4), pair_word(6, 6));
}

/* Not valid, but shipped. The last kind is not even in the layout. */
TEST(narrowing, constant_picks_among_kinds_of_texture, .unvalidated = true, .vkongl_only = true)
{
    static const char *const kinds[][2] = {{"1D", ".5"},
                                           {"2D", "vec2(.5)"},
                                           {"3D", "vec3(.5)"},
                                           {"Cube", "vec3(1)"},
                                           {"2DArray", "vec3(0)"}};
    const char *globals = "", *body = "";
    struct buffer out = make_buffer(32, NULL);
    struct descriptor descriptors[9] = {storage_buffer(out)};
    for (uint32_t i = 1; i <= 8; i++) {
        descriptors[i] = TEXTURE(i);
        for (uint32_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
            globals = text("%s layout(binding = %u) uniform usampler%s t%u_%u;", globals,
                           kind == 4 && i == 8 ? 30 : i, kinds[kind][0], i, kind);
            body = text("%s if (kind == %u) r[%u] = textureLod(t%u_%u, %s, 0).x;", body, kind,
                        i - 1, i, kind, kinds[kind][1]);
        }
    }
    dispatch(compute_pipeline(bind_descriptors(9, descriptors),
                              text("layout(binding = 0) buffer Out { uint r[]; };"
                                   "layout(constant_id = 0) const int kind = 1;"
                                   "%s void main() { %s }",
                                   globals, body)),
             1);
    submit();
    EXPECT_WORDS(out.words, 1, 2, 3, 4, 5, 6, 7, 8);
}

TEST(narrowing, descriptor_declared_three_ways_counts_once)
{
    const char *globals = "", *body = "";
    struct buffer buffers[6];
    struct descriptor descriptors[6];
    for (uint32_t i = 0; i < 6; i++) {
        buffers[i] = make_buffer(32, (uint32_t[8]){i});
        descriptors[i] = storage_buffer(buffers[i]);
        globals = text("%s layout(binding = %u) buffer U%u { uint u%u[]; };"
                       "layout(binding = %u) buffer F%u { float f%u[]; };"
                       "layout(binding = %u) buffer V%u { vec4 v%u[]; };",
                       globals, i, i, i, i, i, i, i, i, i);
        body = text("%s f%u[1] = u%u[0]++; v%u[1] = vec4(2);", body, i, i, i);
    }
    dispatch(compute_pipeline(bind_descriptors(6, descriptors),
                              text("%s void main() { %s }", globals, body)),
             1);
    submit();
    for (uint32_t i = 0; i < 6; i++) {
        EXPECT_EQ(buffers[i].words[0], i + 1);
        EXPECT_EQ(buffers[i].floats[1], i);
        EXPECT_EQ(buffers[i].floats[7], 2);
    }
}
