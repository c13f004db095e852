/* Samplers and images: pairs, arrays, function parameters and shadow lookups. */
#include "common.h"

#define NONUNIFORM EXTENSION(EXT_nonuniform_qualifier)

/* Just past its right edge it reads 10 under a repeating sampler, and 20 under a clamping one. */
static struct descriptor two_texels(uint32_t base)
{
    struct image image = make_image(.format = VK_FORMAT_R32_UINT, .width = 2, .height = 1);
    upload_image(image, (uint32_t[]){base + 10, base + 20}, 8);
    return sampled_image(image.view);
}

/* Two images at binding 1, and at binding 2 a repeating and a clamping sampler. */
static struct bound_set images_and_samplers(void)
{
    struct bound_set bound = make_bound_set(
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, SAMPLED_IMAGE, 2}, {2, SAMPLER, 2}));
    WRITE(bound.set, 1, 0, two_texels(100), two_texels(200));
    WRITE(bound.set, 2, 0, sampler_only(CREATE(Sampler, .magFilter = VK_FILTER_NEAREST)),
          sampler_only(make_sampler(VK_FILTER_NEAREST)));
    return bound;
}

#define PAIRS                                                                                      \
    OUT "layout(binding = 1) uniform utexture2D images[2];"                                        \
        "layout(binding = 2) uniform sampler samplers[2];"                                         \
        "const vec2 past = vec2(1.25, .5);\n"                                                      \
        "#define READ(i, s) textureLod(usampler2D(images[i], samplers[s]), past, 0).x\n"

TEST(shader_opaque, pairs_with_constant_indices)
{
    EXPECT_WORDS(run_bound(images_and_samplers(),
                           PAIRS "void main() { r[0] = READ(0, 1); r[1] = READ(1, 0);"
                                 "              r[2] = READ(1, 1); }"),
                 120, 210, 220);
}

TEST(shader_opaque, pairs_with_dynamic_indices)
{
    REQUIRE(t.features.shaderSampledImageArrayDynamicIndexing);
    EXPECT_WORDS(run_bound(images_and_samplers(),
                           PAIRS "void main() {"
                                 "    for (uint i = r[9]; i < 4; i++) r[i] = READ(i / 2, i % 2);"
                                 "    r[4] = READ(1, r[9]); r[5] = READ(r[9], 1);"
                                 "}"),
                 110, 120, 210, 220, 210, 120);
}

TEST(shader_opaque, dynamic_indices_beside_textures_of_other_types)
{
    REQUIRE(t.features.shaderSampledImageArrayDynamicIndexing);
    struct bound_set bound = make_bound_set(SET_LAYOUT(
        0, {0, STORAGE_BUFFER, 1}, {1, UNIFORM_TEXELS, 1}, {2, SAMPLED_IMAGE, 2}, {3, SAMPLER, 1}));
    WRITE(bound.set, 1, 0, uniform_texels(WORDS(7), VK_FORMAT_R32_UINT));
    WRITE(bound.set, 2, 0, two_texels(100), two_texels(200));
    WRITE(bound.set, 3, 0, sampler_only(make_sampler(VK_FILTER_NEAREST)));
    EXPECT_WORDS(run_bound(bound, OUT
                           "layout(binding = 1) uniform usamplerBuffer texels;"
                           "layout(binding = 2) uniform utexture2D images[2];"
                           "layout(binding = 3) uniform sampler s;"
                           "void main() {"
                           "    for (uint i = r[9]; i < 2; i++)"
                           "        r[i] = texelFetch(texels, 0).x +"
                           "               texelFetch(usampler2D(images[i], s), ivec2(1, 0), 0).x;"
                           "}"),
                 127, 227);
}

TEST(shader_opaque, pairs_with_nonuniform_indices)
{
    REQUIRE(t.features12.shaderSampledImageArrayNonUniformIndexing);
    EXPECT_WORDS(run_bound(images_and_samplers(),
                           NONUNIFORM PAIRS "layout(local_size_x = 4) in;"
                                            "void main() {"
                                            "    uint i = gl_LocalInvocationIndex;"
                                            "    r[i] = READ(nonuniformEXT(i / 2),"
                                            "                nonuniformEXT(i % 2));"
                                            "}"),
                 110, 120, 210, 220);
}

TEST(shader_opaque, images_and_samplers_as_arguments)
{
    REQUIRE(t.features.shaderSampledImageArrayDynamicIndexing);
    EXPECT_WORDS(run_bound(images_and_samplers(),
                           PAIRS "uint inner(utexture2D i, sampler s, inout uint calls) {"
                                 "    if (++calls > 9) return 0;"
                                 "    return textureLod(usampler2D(i, s), past, 0).x;"
                                 "}"
                                 "uint outer(utexture2D all[2], uint i, inout uint calls) {"
                                 "    return inner(all[i], samplers[1], calls);"
                                 "}"
                                 "void main() {"
                                 "    uint calls = 0;"
                                 "    r[0] = inner(images[1], samplers[0], calls);"
                                 "    r[1] = outer(images, r[9], calls); r[2] = calls;"
                                 "}"),
                 210, 120, 2);
}

TEST(shader_opaque, fetch_and_query_without_a_sampler)
{
    EXPECT_WORDS(results_of(EXTENSION(EXT_samplerless_texture_functions) OUT
                            "layout(binding = 1) uniform utexture2D image;"
                            "uint fetch(utexture2D i) { return texelFetch(i, ivec2(1, 0), 0).x; }"
                            "void main() { r[0] = fetch(image); r[1] = textureSize(image, 0).x; }",
                            two_texels(0)),
                 20, 2);
}

TEST(shader_opaque, two_dimensions_on_one_binding, .unvalidated = true)
{
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform usampler2D flat_image;"
                                "layout(binding = 1) uniform usamplerCube cube;"
                                "void main() {"
                                "    if (r[9] == 0) r[0] = textureLod(flat_image, vec2(0), 0).x;"
                                "    else r[0] = textureLod(cube, vec3(1), 0).x;"
                                "}",
                            combined(word_image(6).view, make_sampler(VK_FILTER_NEAREST))),
                 6);
}

TEST(shader_opaque, runtime_array_with_an_image_for_each_invocation)
{
    REQUIRE(t.features12.runtimeDescriptorArray &&
            t.features12.shaderStorageImageArrayNonUniformIndexing);
    struct bound_set bound =
        make_bound_set(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, STORAGE_IMAGE, 4}));
    for (uint32_t i = 0; i < 4; i++)
        WRITE(bound.set, 1, i, storage_image(word_image(10 * i).view));
    EXPECT_WORDS(run_bound(bound, NONUNIFORM OUT
                           "layout(binding = 1, r32ui) uniform uimage2D images[];"
                           "layout(local_size_x = 4) in;"
                           "void main() {"
                           "    uint i = gl_LocalInvocationIndex;"
                           "    imageAtomicAdd(images[nonuniformEXT(3 - i)], ivec2(0), i);"
                           "    r[i] = imageLoad(images[nonuniformEXT(3 - i)], ivec2(0)).x;"
                           "}"),
                 30, 21, 12, 3);
}

TEST(shader_opaque, storage_images_without_a_format)
{
    REQUIRE(t.features.shaderStorageImageWriteWithoutFormat);
    struct image image = make_image(.storage = true, .width = 1, .height = 1);
    results_of("layout(binding = 1) writeonly uniform image2D image;"
               "void main() { imageStore(image, ivec2(0), vec4(0, 1, 0, 1)); }",
               storage_image(image.view));
    EXPECT_FILLED(image, GREEN);

    if (t.features.shaderStorageImageReadWithoutFormat)
        EXPECT_WORDS(results_of(EXTENSION(EXT_shader_image_load_formatted) OUT
                                "layout(binding = 1) readonly uniform image2D image;"
                                "void main() { r[0] = packUnorm4x8(imageLoad(image, ivec2(0))); }",
                                storage_image(image.view)),
                     0xff00ff00);
}

TEST(shader_opaque, unnormalized_coordinates)
{
    VkSamplerAddressMode clamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    VkSampler sampler = CREATE(Sampler, .unnormalizedCoordinates = true, .addressModeU = clamp,
                               .addressModeV = clamp);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform usampler2D image;"
                                "void main() { r[0] = textureLod(image, vec2(.75, .5), 0).x;"
                                "              r[1] = textureLod(image, vec2(1.5, .5), 0).x; }",
                            combined(two_texels(0).image.imageView, sampler)),
                 10, 20);
}

/* Level i has a depth of (i + 1) / 4. */
static struct image depth_levels(uint32_t layers, VkImageCreateFlags flags)
{
    struct image image =
        make_image(.format = VK_FORMAT_D16_UNORM, .levels = 3, .layers = layers, .flags = flags);
    for (uint32_t level = 0; level < 3; level++) {
        VkImageSubresourceRange range = {VK_IMAGE_ASPECT_DEPTH_BIT, level, 1, 0, layers};
        vkCmdClearDepthStencilImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL,
                                    &(VkClearDepthStencilValue){(float)(level + 1) / 4}, 1, &range);
    }
    barrier();
    return image;
}

static VkSampler shadow_sampler(void)
{
    return CREATE(Sampler, .compareEnable = true, .compareOp = VK_COMPARE_OP_LESS, .maxLod = 9);
}

TEST(shader_opaque, one_image_compared_and_read)
{
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform texture2D image;"
                                "layout(binding = 2) uniform samplerShadow compare;"
                                "layout(binding = 3) uniform sampler plain;"
                                "void main() {"
                                "    r[0] = uint(textureLod(sampler2DShadow(image, compare),"
                                "                           vec3(.1), 0));"
                                "    r[1] = uint(textureLod(sampler2D(image, plain), vec2(0), 1).x"
                                "                * 10 + .5);"
                                "}",
                            sampled_image(depth_levels(1, 0).view), sampler_only(shadow_sampler()),
                            sampler_only(make_sampler(VK_FILTER_NEAREST))),
                 1, 5);
}

/* Compares 0.6 at levels 0 + r[3] and 2 + r[3]. */
static const uint32_t *compare_at_levels(const char *dim, struct image image)
{
    const char *source = text(
        "OpCapability SampledCubeArray %s %%image = OpTypeImage %%float %s 0 1 Unknown %s",
        ASSEMBLY(ONE_ENTRY, "OpDecorate %map DescriptorSet 0 OpDecorate %map Binding 1",
                 "%float = OpTypeFloat 32 %vec4 = OpTypeVector %float 4 %f = OpConstant %float 0.6"
                 " %g = OpConstant %float 0.1 %at = OpConstantComposite %vec4 %f %g %g %g"),
        dim,
        "%both = OpTypeSampledImage %image %map_ptr = OpTypePointer UniformConstant %both"
        " %map = OpVariable %map_ptr UniformConstant" FUNCTION(
            "main", "%p = OpAccessChain %word_ptr %r %c0 %c3 %zero = OpLoad %uint %p"
                    " %two = OpIAdd %uint %zero %c2 %m = OpLoad %both %map"
                    " %l0 = OpConvertUToF %float %zero %l2 = OpConvertUToF %float %two"
                    " %s0 = OpImageSampleDrefExplicitLod %float %m %at %f Lod %l0"
                    " %s2 = OpImageSampleDrefExplicitLod %float %m %at %f Lod %l2"
                    " %u0 = OpConvertFToU %uint %s0 %u2 = OpConvertFToU %uint %s2" RESULT(0, "%u0")
                        RESULT(1, "%u2")));
    struct bound_set bound =
        make_bound_set(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, COMBINED, 1}));
    WRITE(bound.set, 1, 0, combined(image.view, shadow_sampler()));
    VkPipeline pipeline;
    if (try_compute_pipeline(bound.layout, make_shader(COMPUTE, source), NULL, &pipeline)) {
        EXPECT(starts_with(dim, "Cube 1 1"));
        SKIP("%s", EXPECT_MESSAGE("GL_EXT_texture_shadow_lod, which this GL lacks"));
    }
    vkDestroyPipeline(t.device, pipeline, NULL);
    return run_bound(bound, source);
}

TEST(shader_opaque, shadow_level_of_an_array)
{
    REQUIRE(t.features.imageCubeArray);
    EXPECT_WORDS(compare_at_levels("2D 1 1", depth_levels(2, 0)), 0, 1);
}

TEST(shader_opaque, shadow_level_of_a_cube)
{
    REQUIRE(t.features.imageCubeArray);
    EXPECT_WORDS(
        compare_at_levels("Cube 1 0", depth_levels(6, VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)), 0, 1);
}

TEST(shader_opaque, shadow_level_of_a_cube_array)
{
    REQUIRE(t.features.imageCubeArray);
    EXPECT_WORDS(
        compare_at_levels("Cube 1 1", depth_levels(12, VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)), 0, 1);
}

TEST(shader_opaque, shadow_in_one_dimension)
{
    struct image image =
        make_image(.format = VK_FORMAT_D16_UNORM, .width = 2, .one_dimensional = true);
    upload_image(image, (uint16_t[]){0x4000, 0xc000}, 4);
    EXPECT_WORDS(results_of(OUT
                            "layout(binding = 1) uniform sampler1DShadow image;"
                            "void main() { r[0] = uint(textureLod(image, vec3(.25, 0, .5), 0));"
                            "              r[1] = uint(textureLod(image, vec3(.75, 0, .5), 0)); }",
                            combined(image.view, shadow_sampler())),
                 0, 1);
}

TEST(shader_opaque, decrement_in_a_signed_image)
{
    struct image image = make_image(VK_FORMAT_R32_SINT, 1, 1, .storage = true);
    upload_image(image, (int32_t[]){7}, 4);
    const char *source =
        ASSEMBLY(ONE_ENTRY, "OpDecorate %map DescriptorSet 0 OpDecorate %map Binding 1",
                 "%int = OpTypeInt 32 1 %pair = OpTypeVector %int 2 %at = OpConstantNull %pair"
                 " %image = OpTypeImage %int 2D 0 0 0 2 R32i %texel_ptr = OpTypePointer Image %int"
                 " %map_ptr = OpTypePointer UniformConstant %image"
                 " %map = OpVariable %map_ptr UniformConstant")
            FUNCTION("main", "%p = OpImageTexelPointer %texel_ptr %map %at %c0"
                             " %old = OpAtomicIDecrement %int %p %c1 %c0"
                             " %bits = OpBitcast %uint %old" RESULT(0, "%bits"));
    EXPECT_WORDS(results_of(source, storage_image(image.view)), 7);
    EXPECT_WORDS(read_image(image).words, 6);
}

TEST(shader_opaque, storage_image_at_a_later_level_in_three_dimensions)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, 2, 2, 4, .levels = 2, .storage = true);
    VkImageView level =
        CREATE(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_3D,
               .format = image.format, .subresourceRange = {image.aspects, 1, 1, 0, 1});
    run_compute("layout(binding = 0, r32ui) uniform uimage3D image;"
                "void main() { imageStore(image, ivec3(0), uvec4(5));"
                "              imageStore(image, ivec3(0, 0, 1), uvec4(6)); }",
                1, storage_image(level));
    EXPECT_WORDS(read_subresource(image, image.aspects, 1, 0).words, 5, 6);
}

TEST(shader_opaque, atomic_on_one_sample)
{
    REQUIRE(t.features.shaderStorageImageMultisample);
    struct image image = make_image(.format = VK_FORMAT_R32_UINT, .samples = 4, .storage = true);
    clear_image(image, CLEAR);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1, r32ui) uniform uimage2DMS image;"
                                "void main() {"
                                "    imageAtomicAdd(image, ivec2(1, r[9]), 2, 5);"
                                "    r[0] = imageAtomicOr(image, ivec2(1, 0), int(r[9]), 0);"
                                "    r[1] = imageAtomicOr(image, ivec2(1, 0), 2, 0);"
                                "}",
                            storage_image(image.view)),
                 0, 5);
}

TEST(shader_opaque, unnormalized_nearest_reads_each_texel_of_a_wide_row)
{
    enum {
        WIDTH = 1920
    };
    struct buffer out = make_buffer(WIDTH * sizeof(uint32_t), NULL), row = counting_floats(WIDTH);
    struct image image = make_image(.format = VK_FORMAT_R32_SFLOAT, .width = WIDTH, .height = 1);
    upload_image(image, row.data, row.size);
    VkSamplerAddressMode clamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    VkSampler sampler = CREATE(Sampler, .unnormalizedCoordinates = true, .addressModeU = clamp,
                               .addressModeV = clamp);
    run_compute(OUT "layout(local_size_x = 64) in; layout(binding = 1) uniform sampler2D image;"
                    "void main() { uint x = gl_GlobalInvocationID.x;"
                    "    r[x] = uint(textureLod(image, vec2(x, 0), 0).x +"
                    "                textureLod(image, vec2(x + .9995, 0), 0).x); }",
                WIDTH / 64, storage_buffer(out), combined(image.view, sampler));
    for (uint32_t x = 0; x < WIDTH; x++)
        EXPECT_EQ(out.words[x], 2 * x);
}

TEST(shader_opaque, gather_offsets_straight_from_uniforms)
{
    REQUIRE(t.features.shaderImageGatherExtended);
    struct image image = make_image(VK_FORMAT_R32_UINT, 4, 2);
    upload_image(image, (uint32_t[]){0, 1, 2, 3, 4, 5, 6, 7}, 32);
    EXPECT_WORDS(results_of(OUT
                            "layout(binding = 1) uniform usampler2D image;"
                            "layout(binding = 2) uniform U { ivec2 offset; };"
                            "void main() {"
                            "    uvec4 four = textureGatherOffset(image, vec2(.75, .5), offset);"
                            "    for (int i = 0; i < 4; i++) r[i] = four[i];"
                            "}",
                            combined(image.view, make_sampler(VK_FILTER_NEAREST)),
                            uniform_buffer(BUFFER_OF(int32_t, -1, 0, 0, 0))),
                 5, 6, 2, 1);
}

TEST(shader_opaque, counts_samples)
{
    struct image image = make_image(.samples = VK_SAMPLE_COUNT_4_BIT);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform sampler2DMS image;"
                                "void main() { r[0] = textureSamples(image); }",
                            combined(image.view, make_sampler(VK_FILTER_NEAREST))),
                 4);
}
