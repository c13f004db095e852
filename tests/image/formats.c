/* Every offered colour format does what each of its features promises. */
#include "common.h"
#include "texels.h"

#define TOLERANCE 0.004

static struct image sample_image(const struct color_format *format, bool storage)
{
    struct image image = make_image(format->format, 1, 1, .storage = storage);
    upload_image(image, sample_texel(), format->bytes);
    return image;
}

static void expect_sample_bytes(const struct color_format *format, const void *bytes)
{
    const VkClearColorValue seen = decode_texel(format, bytes);
    expect_texel(format, &seen, decode_texel(format, sample_texel()), 0);
}

/* Fills each "%s" of the source with the format's prefix. */
static const char *typed(const struct color_format *format, const char *source)
{
    static char texts[2][512];
    static int turn;
    char *text = texts[turn ^= 1];
    const char *prefix = glsl_prefix(format);
    snprintf(text, sizeof(texts[0]), source, prefix, prefix, prefix);
    return text;
}

TEST(format, samples_each)
{
    FOR_EACH_COLOR_FORMAT (f) {
        if (HAS_FEATURE(f, optimalTiling, SAMPLED_IMAGE))
            expect_texel(f, fetch_texel(sample_image(f, false).view, glsl_prefix(f)),
                         decode_texel(f, sample_texel()), TOLERANCE);
    }
}

/* Noise holds NaNs, denormals and the lowest SNORM value. */
TEST(format, keeps_the_bytes_of_each)
{
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, optimalTiling, TRANSFER_DST))
            continue;
        struct image first = make_image(f->format, 31, 17), second = make_image(f->format, 31, 17);
        struct buffer bytes = noise((VkDeviceSize)31 * 17 * f->bytes, f->format);
        upload_image(first, bytes.data, bytes.size);
        copy_whole_image(first, second);
        EXPECT_MSG(!memcmp(read_image(second).bytes, bytes.data, bytes.size), "format %d",
                   f->format);
    }
}

TEST(format, clears_each)
{
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, optimalTiling, TRANSFER_DST))
            continue;
        struct image image = make_image(f->format, 3, 2, .layers = 2);
        clear_to(image, decode_texel(f, sample_texel()));
        expect_sample_bytes(f, read_layer(image, 1).bytes + (size_t)5 * f->bytes);
    }
}

TEST(format, blits_from_and_to_each)
{
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, optimalTiling, BLIT_SRC))
            continue;
        struct image wide = make_image(f->numeric == UINT   ? VK_FORMAT_R32G32B32A32_UINT
                                       : f->numeric == SINT ? VK_FORMAT_R32G32B32A32_SINT
                                                            : VK_FORMAT_R32G32B32A32_SFLOAT);
        const VkClearColorValue color = decode_texel(f, sample_texel());
        blit_whole_image(sample_image(f, false), wide, VK_FILTER_NEAREST);
        expect_texel(f, read_image(wide).bytes, color, TOLERANCE);
        if (!HAS_FEATURE(f, optimalTiling, BLIT_DST))
            continue;
        struct image narrow = make_image(f->format, 1, 1);
        clear_to(wide, color);
        blit_whole_image(wide, narrow, VK_FILTER_NEAREST);
        expect_sample_bytes(f, read_image(narrow).bytes);
    }
}

TEST(format, renders_to_each)
{
    const char *fragment = "layout(push_constant) uniform P { %svec4 given; };"
                           "layout(location = 0) out %svec4 color;"
                           "void main() { color = given; }";
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, optimalTiling, COLOR_ATTACHMENT))
            continue;
        struct image target = make_image(f->format, 1, 1);
        begin_rendering(&target, NULL);
        use_graphics(.fragment = typed(f, fragment), .color_format = f->format, .layout = layout);
        PUSH_CONSTANTS(layout, VkClearColorValue, decode_texel(f, sample_texel()));
        draw(3);
        end_rendering();
        expect_sample_bytes(f, read_image(target).bytes);
    }
}

TEST(format, stores_to_each)
{
    REQUIRE(t.features.shaderStorageImageWriteWithoutFormat);
    const char *to_image = "layout(binding = 0) writeonly uniform %simage2D image;"
                           "layout(binding = 1) buffer B { %svec4 given; };"
                           "void main() { imageStore(image, ivec2(0), given); }";
    const char *to_buffer = "layout(binding = 0) writeonly uniform %simageBuffer texels;"
                            "layout(binding = 1) buffer B { %svec4 given; };"
                            "void main() { imageStore(texels, 0, given); }";
    FOR_EACH_COLOR_FORMAT (f) {
        struct buffer given = BUFFER_OF(VkClearColorValue, decode_texel(f, sample_texel()));
        if (HAS_FEATURE(f, optimalTiling, STORAGE_IMAGE)) {
            struct image image = make_image(f->format, 1, 1, .storage = true);
            run_compute(typed(f, to_image), 1, storage_image(image.view), storage_buffer(given));
            expect_sample_bytes(f, read_image(image).bytes);
        }
        if (HAS_FEATURE(f, buffer, STORAGE_TEXEL_BUFFER)) {
            struct buffer texels = make_buffer(f->bytes, NULL);
            run_compute(typed(f, to_buffer), 1, storage_texels(texels, f->format),
                        storage_buffer(given));
            expect_sample_bytes(f, texels.bytes);
        }
    }
}

/* Few formats allow all the usages that the fixture's buffers have. */
static struct descriptor sample_in_texel_buffer(const struct color_format *format)
{
    struct buffer texels = noise((VkDeviceSize)2 * format->bytes, 1);
    memcpy(texels.bytes + format->bytes, sample_texel(), format->bytes);
    VkBuffer alias =
        CREATE(Buffer, .size = texels.size, .usage = VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
    VK_OK(vkBindBufferMemory(t.device, alias, texels.memory, texels.memory_offset));
    return (struct descriptor){UNIFORM_TEXELS,
                               .texels = CREATE(BufferView, .buffer = alias,
                                                .format = format->format, .range = VK_WHOLE_SIZE)};
}

TEST(format, fetches_each_from_a_texel_buffer)
{
    const char *source = "layout(binding = 0) uniform %ssamplerBuffer texels;"
                         "layout(binding = 1) buffer B { %svec4 texel; };"
                         "void main() { texel = texelFetch(texels, 1); }";
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, buffer, UNIFORM_TEXEL_BUFFER))
            continue;
        struct buffer out = make_buffer(16, NULL);
        run_compute(typed(f, source), 1, sample_in_texel_buffer(f), storage_buffer(out));
        expect_texel(f, out.data, decode_texel(f, sample_texel()), TOLERANCE);
    }
}

TEST(format, fetches_each_as_a_vertex_attribute)
{
    const char *vertex = "layout(location = 0) in %svec4 given;"
                         "layout(location = 0) flat out %svec4 passed;"
                         "void main() {"
                         "    passed = given; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1;"
                         "}";
    const char *fragment = "layout(location = 0) flat in %svec4 passed;"
                           "layout(location = 0) out uvec4 bits;"
                           "uvec4 raw(vec4 v) { return floatBitsToUint(v); }"
                           "uvec4 raw(uvec4 v) { return v; }"
                           "uvec4 raw(ivec4 v) { return uvec4(v); }"
                           "void main() { bits = raw(passed); }";
    struct image target = make_image(VK_FORMAT_R32G32B32A32_UINT, 1, 1);
    struct buffer vertices = make_buffer(16, sample_texel());
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, buffer, VERTEX_BUFFER))
            continue;
        begin_rendering(&target, NULL);
        use_graphics(typed(f, vertex), typed(f, fragment), .color_format = target.format,
                     .input = ONE_ATTRIBUTE(f->format, 16), .assembly = TOPOLOGY(POINT_LIST));
        vkCmdBindVertexBuffers(t.cmd, 0, 1, &vertices.handle, &(VkDeviceSize){0});
        draw(1);
        end_rendering();
        expect_texel(f, read_image(target).bytes, decode_texel(f, sample_texel()), TOLERANCE);
    }
}

TEST(format, multisamples_each_as_the_limits_say)
{
    FOR_EACH_COLOR_FORMAT (f) {
        if (!HAS_FEATURE(f, optimalTiling, COLOR_ATTACHMENT))
            continue;
        const VkSampleCountFlags promised = is_integer(f)
                                                ? t.properties12.framebufferIntegerColorSampleCounts
                                                : t.limits.framebufferColorSampleCounts;
        VkImageFormatProperties properties;
        VK_OK(vkGetPhysicalDeviceImageFormatProperties(
            t.physical, f->format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 0, &properties));
        EXPECT_MSG((properties.sampleCounts & promised) == promised, "format %d", f->format);
        if (!(promised & VK_SAMPLE_COUNT_4_BIT))
            continue;

        struct image samples = make_image(f->format, 1, 1, .samples = VK_SAMPLE_COUNT_4_BIT);
        struct image resolved = make_image(f->format, 1, 1);
        clear_to(samples, decode_texel(f, sample_texel()));
        vkCmdResolveImage(t.cmd, samples.handle, GENERAL, resolved.handle, GENERAL, 1,
                          &(VkImageResolve){FIRST_LAYER, {0}, FIRST_LAYER, {0}, {1, 1, 1}});
        expect_sample_bytes(f, read_image(resolved).bytes);
    }
}

static VkResult query_image(VkFormat format, VkImageUsageFlags usage, VkImageCreateFlags flags)
{
    VkImageFormatProperties properties;
    return vkGetPhysicalDeviceImageFormatProperties(
        t.physical, format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, usage, flags, &properties);
}

TEST(format, extended_usage_counts_the_formats_of_views, .vkongl_only = true)
{
    const VkImageUsageFlags storage = VK_IMAGE_USAGE_STORAGE_BIT;
    EXPECT_RESULT(query_image(VK_FORMAT_R8G8B8A8_SRGB, storage, MUTABLE_FORMAT),
                  VK_ERROR_FORMAT_NOT_SUPPORTED);
    VK_OK(query_image(VK_FORMAT_R8G8B8A8_SRGB, storage,
                      MUTABLE_FORMAT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT));
}

TEST(format, an_unknown_one_has_no_features, .vkongl_only = true, .unvalidated = true)
{
    const VkFormat unknown[] = {VK_FORMAT_UNDEFINED, VK_FORMAT_ASTC_4x4_UNORM_BLOCK,
                                VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1, VK_FORMAT_MAX_ENUM};
    for (size_t i = 0; i < ARRAY_SIZE(unknown); i++) {
        EXPECT_EQ(optimal_features(unknown[i]), 0);
        EXPECT_RESULT(query_image(unknown[i], VK_IMAGE_USAGE_SAMPLED_BIT, 0),
                      VK_ERROR_FORMAT_NOT_SUPPORTED);
    }
}
