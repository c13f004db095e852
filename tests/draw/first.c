/* The shortest ways from a shader to a result. */
#include "support/test.h"

TEST(compute, writes_a_word)
{
    struct buffer out = make_buffer(4, NULL);
    run_compute("layout(binding = 0) buffer B { uint word; }; void main() { word = 7; }", 1,
                storage_buffer(out));
    EXPECT_WORDS(out.words, 7);
}

TEST(draw, row_zero_is_the_top)
{
    struct image target =
        render(3, .vertex = "const vec2 corners[] = {{-1, -1}, {.9, -1}, {-1, .9}};"
                            "void main() {"
                            "    gl_Position = vec4(corners[gl_VertexIndex], 0, 1);"
                            "}");
    EXPECT_PICTURE(target, "GGG.", "GG..", "G...", "....");
}

TEST(draw, samples_a_texture)
{
    VkPipelineLayout layout =
        BIND(combined(solid_image(BLUE).view, make_sampler(VK_FILTER_LINEAR)));
    struct image target = render(3, .layout = layout,
                                 .fragment = "layout(binding = 0) uniform sampler2D image;"
                                             "layout(location = 0) out vec4 color;"
                                             "void main() { color = texture(image, vec2(.5)); }");
    EXPECT_FILLED(target, BLUE);
}
