/* Two descriptors over one memory, of which the shader writes one and only reads the other. */
#include "shader/common.h"

static void expect_old_then_new(const char *source, struct buffer memory, struct descriptor read,
                                struct descriptor written)
{
    run_compute(source, 1, written, read);
    EXPECT_WORDS(memory.words, 9, 4, 9);
}

#define READ_AROUND_A_STORE(decorations)                                                           \
    ASSEMBLY(ONE_ENTRY, "OpDecorate %a DescriptorSet 0 OpDecorate %a Binding 1 " decorations,      \
             "%a = OpVariable %out_ptr StorageBuffer %c9 = OpConstant %uint 9")                    \
    FUNCTION("main",                                                                               \
             "%first = OpAccessChain %word_ptr %a %c0 %c0 %old = OpLoad %uint %first" RESULT(      \
                 0, "%c9") RESULT(1, "%old") "%new = OpLoad %uint %first" RESULT(2, "%new"))

TEST(aliasing, blocks_decorated_as_aliased)
{
    struct buffer memory = WORDS(4, 0, 0);
    expect_old_then_new(READ_AROUND_A_STORE("OpDecorate %a Aliased OpDecorate %r Aliased"), memory,
                        storage_buffer(memory), storage_buffer(memory));
}

TEST(aliasing, read_only_block_decorated_as_aliased)
{
    struct buffer memory = WORDS(4, 0, 0);
    expect_old_then_new(
        READ_AROUND_A_STORE(
            "OpDecorate %a Aliased OpDecorate %r Aliased OpDecorate %a NonWritable"),
        memory, storage_buffer(memory), storage_buffer(memory));
}

/* GLSL has no such decoration, and desktop drivers do not wait for one. */
TEST(aliasing, blocks_that_say_nothing, .vkongl_only = true)
{
    struct buffer memory = WORDS(4, 0, 0);
    expect_old_then_new(READ_AROUND_A_STORE(""), memory, storage_buffer(memory),
                        storage_buffer(memory));
}

TEST(aliasing, storage_images_that_say_nothing, .vkongl_only = true)
{
    struct image image = word_image(4);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1, r32ui) uniform uimage2D a;"
                                "layout(binding = 2, r32ui) uniform uimage2D b;"
                                "void main() { uint old = imageLoad(a, ivec2(0)).x;"
                                "    imageStore(b, ivec2(0), uvec4(9));"
                                "    r[0] = old; r[1] = imageLoad(a, ivec2(0)).x; }",
                            storage_image(image.view), storage_image(image.view)),
                 4, 9);
}
