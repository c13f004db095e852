/* Writing, copying and binding sets. */
#include "descriptor/probe.h"

static void read_an_array_of_each_type(VkPipelineBindPoint bind_point, VkShaderStageFlagBits stage)
{
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {5, type, 3});
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 5, 1, yields(type, 2), yields(type, 3));
        WRITE(set, 5, 0, yields(type, 1));
        VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
        bind_set(layout, 1, set);
        run_probe(PROBE(layout, bind_point, {1, 5, type, 3, stage}));
        EXPECT_READ(1, 2, 3);
    }
}

TEST(set, every_type_in_compute)
{
    read_an_array_of_each_type(AT_COMPUTE, 0);
}

TEST(set, every_type_in_the_fragment_stage)
{
    read_an_array_of_each_type(AT_GRAPHICS, 0);
}

TEST(set, every_type_in_the_vertex_stage)
{
    read_an_array_of_each_type(AT_GRAPHICS, VERTEX);
}

TEST(set, stores_reach_every_storage_type)
{
    struct buffer buffer = WORDS(1), texels = WORDS(2);
    struct image image = word_image(3);
    run_compute("layout(binding = 0) buffer B { uint word; };"
                "layout(binding = 1, r32ui) uniform uimageBuffer texels;"
                "layout(binding = 2, r32ui) uniform uimage2D image;"
                "void main() {"
                "    atomicAdd(word, 10);"
                "    imageAtomicAdd(texels, 0, 10u);"
                "    imageAtomicAdd(image, ivec2(0), 10u);"
                "}",
                3, storage_buffer(buffer), storage_texels(texels, VK_FORMAT_R32_UINT),
                storage_image(image.view));
    EXPECT_WORDS(buffer.words, 31);
    EXPECT_WORDS(texels.words, 32);
    EXPECT_WORDS(read_image(image).words, 33);
}

TEST(set, ranges_give_array_lengths)
{
    struct buffer out = make_buffer(16, NULL), data = make_buffer(1000, NULL);
    struct descriptor part = {STORAGE_BUFFER, .buffer = {data.handle, 256, 40}};
    struct descriptor rest = {STORAGE_BUFFER, .buffer = {data.handle, 512, VK_WHOLE_SIZE}};
    struct descriptor texels = {UNIFORM_TEXELS,
                                .texels = CREATE(BufferView, .buffer = data.handle,
                                                 .format = VK_FORMAT_R32G32_UINT, .offset = 768,
                                                 .range = VK_WHOLE_SIZE)};
    run_compute("layout(binding = 0) buffer Out { uint lengths[]; };"
                "layout(binding = 1) buffer A { uint a[]; };"
                "layout(binding = 2) buffer B { uint b[]; };"
                "layout(binding = 3) uniform usamplerBuffer c;"
                "void main() {"
                "    lengths[0] = a.length(); lengths[1] = b.length(); lengths[2] = textureSize(c);"
                "}",
                1, storage_buffer(out), part, rest, texels);
    EXPECT_WORDS(out.words, 10, 122, 29);
}

TEST(set, equal_binding_numbers_in_different_sets)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {1000, COMBINED, 1}, {0, UNIFORM_BUFFER, 1});
    VkPipelineLayout layout =
        PROBE_LAYOUT(set_layout, make_set_layout(0, NULL, 0, NULL), set_layout);
    for (uint32_t index = 1; index <= 3; index += 2) {
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 0, 0, UBO(10 * index));
        WRITE(set, 1000, 0, TEXTURE(10 * index + 1));
        bind_set(layout, index, set);
    }
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1}, {1, 1000, COMBINED, 1},
                    {3, 0, UNIFORM_BUFFER, 1}, {3, 1000, COMBINED, 1}));
    EXPECT_READ(10, 11, 30, 31);
}

TEST(set, writes_and_copies_roll_over)
{
    VkDescriptorSetLayout from_layout =
        SET_LAYOUT(0, {0, UNIFORM_BUFFER, 2}, {1, UNIFORM_BUFFER, 0}, {2, UNIFORM_BUFFER, 3});
    VkDescriptorSetLayout to_layout = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 3}, {1, UNIFORM_BUFFER, 2});
    VkDescriptorSet from = make_set(from_layout), to = make_set(to_layout);
    WRITE(from, 0, 0, UBO(1), UBO(2), UBO(3), UBO(4), UBO(5));
    WRITE(to, 0, 0, UBO(6), UBO(7));
    copy_descriptors(from, 0, 1, to, 0, 2, 3);

    VkPipelineLayout layout = PROBE_LAYOUT(from_layout, to_layout);
    bind_set(layout, 1, from);
    bind_set(layout, 2, to);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 2}, {1, 2, UNIFORM_BUFFER, 3},
                    {2, 0, UNIFORM_BUFFER, 3}, {2, 1, UNIFORM_BUFFER, 2}));
    EXPECT_READ(1, 2, 3, 4, 5, 6, 7, 2, 3, 4);
}

TEST(set, writes_come_before_copies)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, COMBINED, 2});
    VkDescriptorSet set = make_set(set_layout);
    VkWriteDescriptorSet writes[] = {describe_write(set, 0, 0, 2, DATA(TEXTURE(1), TEXTURE(2))),
                                     describe_write(set, 0, 0, 1, DATA(TEXTURE(3)))};
    vkUpdateDescriptorSets(t.device, 2, writes, 1,
                           INFO(CopyDescriptorSet, .srcSet = set, .dstSet = set,
                                .dstArrayElement = 1, .descriptorCount = 1));
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, COMBINED, 2}));
    EXPECT_READ(3, 3);
}

TEST(set, dynamic_offsets_go_by_set_binding_and_element)
{
    VkDescriptorSetLayout first =
        SET_LAYOUT(0, {7, UNIFORM_DYNAMIC, 2}, {4, UNIFORM_BUFFER, 1}, {2, STORAGE_DYNAMIC, 1});
    VkDescriptorSetLayout second = SET_LAYOUT(0, {0, UNIFORM_DYNAMIC, 1});
    VkDescriptorSet sets[] = {make_set(first), make_set(second)};
    WRITE(sets[0], 2, 0, yields(STORAGE_DYNAMIC, 10));
    WRITE(sets[0], 7, 0, yields(UNIFORM_DYNAMIC, 20), yields(UNIFORM_DYNAMIC, 30));
    WRITE(sets[1], 0, 0, yields(UNIFORM_DYNAMIC, 40));
    VkPipelineLayout layout = PROBE_LAYOUT(first, second);
    struct probe probe = PROBE(layout, AT_COMPUTE, {1, 2, STORAGE_DYNAMIC, 1},
                               {1, 7, UNIFORM_DYNAMIC, 2}, {2, 0, UNIFORM_DYNAMIC, 1});

    vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, layout, 1, 2, sets,
                            COUNTED(uint32_t, 256, 512, 768, 0));
    run_probe(probe);
    vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, layout, 2, 1, &sets[1], COUNTED(uint32_t, 512));
    run_probe(probe);
    vkCmdBindDescriptorSets2KHR(
        t.cmd, INFO(BindDescriptorSetsInfo, .stageFlags = COMPUTE, .layout = layout, .firstSet = 1,
                    .descriptorSetCount = 1, .pDescriptorSets = sets, .dynamicOffsetCount = 3,
                    .pDynamicOffsets = (uint32_t[]){0, 0, 256}));
    run_probe(probe);
    EXPECT_READ(11, 22, 33, 40, 11, 22, 33, 42, 10, 20, 31, 42);
}

/* Lavapipe lets a copy replace an immutable sampler. */
TEST(set, immutable_samplers_come_from_the_layout, .vkongl_only = true)
{
    VkSampler samplers[] = {yields(SAMPLER, 3).image.sampler, yields(SAMPLER, 5).image.sampler};
    VkSampler border = CREATE(Sampler, .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                              .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE);
    VkDescriptorSetLayout set_layout = SET_LAYOUT(
        0, {0, SAMPLER, 2, 0, samplers}, {1, COMBINED, 2, 0, (VkSampler[]){border, border}});
    VkDescriptorSetLayout plain_layout = SET_LAYOUT(0, {0, COMBINED, 1});
    VkDescriptorSet set = make_set(set_layout), plain = make_set(plain_layout);
    VkImageView red = solid_image(RED).view;
    WRITE(set, 1, 0, combined(red, (VkSampler)0xdeadbeef0));
    WRITE(plain, 0, 0, combined(red, make_sampler(VK_FILTER_NEAREST)));
    copy_descriptors(plain, 0, 0, set, 1, 1, 1);

    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, SAMPLER, 2}));
    struct image target =
        render(3, .layout = layout,
               .fragment = "layout(set = 1, binding = 1) uniform sampler2D images[2];"
                           "layout(location = 0) out vec4 color;"
                           "void main() { color = texture(images[0], vec2(2, 0)) * "
                           "texture(images[1], vec2(2, 0)); }");
    EXPECT_READ(3, 5);
    EXPECT_FILLED(target, WHITE);
}

TEST(set, stays_bound_across_compatible_layouts)
{
    VkDescriptorSetLayout buffers = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}),
                          images = SET_LAYOUT(0, {0, COMBINED, 1});
    VkDescriptorSet first = make_set(buffers), second = make_set(buffers), image = make_set(images);
    WRITE(first, 0, 0, UBO(1));
    WRITE(second, 0, 0, UBO(2));
    WRITE(image, 0, 0, TEXTURE(3));
    VkPipelineLayout a = PROBE_LAYOUT(buffers, buffers);
    VkPipelineLayout b = PROBE_LAYOUT(SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}), images);

    bind_set(a, 1, first);
    bind_set(a, 2, second);
    run_probe(PROBE(a, AT_COMPUTE, {2, 0, UNIFORM_BUFFER, 1}, {1, 0, UNIFORM_BUFFER, 1}));
    bind_set(b, 2, image);
    struct probe probe = PROBE(b, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1}, {2, 0, COMBINED, 1});
    run_probe(probe);
    bind_set(a, 1, second);
    run_probe(probe);
    EXPECT_READ(2, 1, 1, 3, 2, 3);
}

TEST(set, bind_points_are_apart)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1});
    VkDescriptorSet sets[] = {make_set(set_layout), make_set(set_layout), make_set(set_layout)};
    for (uint32_t i = 0; i < 3; i++)
        WRITE(sets[i], 0, 0, UBO(i + 1));
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe graphics = PROBE(layout, AT_GRAPHICS, {1, 0, UNIFORM_BUFFER, 1});
    struct probe compute = PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1});

    const VkShaderStageFlags stages[] = {VERTEX | COMPUTE, VERTEX, COMPUTE};
    for (uint32_t i = 0; i < 3; i++) {
        vkCmdBindDescriptorSets2KHR(
            t.cmd, INFO(BindDescriptorSetsInfo, .stageFlags = stages[i], .layout = layout,
                        .firstSet = 1, .descriptorSetCount = 1, .pDescriptorSets = &sets[i]));
        run_probe(graphics);
        run_probe(compute);
    }
    EXPECT_READ(1, 1, 2, 1, 2, 3);
}

/* Vulkan does not promise that such a set can be updated, but programs count on it. */
TEST(set, outlives_its_layout, .unvalidated = true)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}, {1, COMBINED, 1});
    VkDescriptorSet set = make_set(set_layout);
    VkDescriptorUpdateTemplate template = SET_TEMPLATE(set_layout, {1, 0, 1, COMBINED, AT(0)});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout), for_binding = PROBE_LAYOUT(set_layout);
    DESTROY(set_layout);
    SET_LAYOUT(0, {0, SAMPLER, 3}, {1, STORAGE_BUFFER, 1}); /* takes the memory, if it was freed */

    WRITE(set, 0, 0, UBO(1));
    vkUpdateDescriptorSetWithTemplate(t.device, set, template, DATA(TEXTURE(2)));
    bind_set(for_binding, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1}, {1, 1, COMBINED, 1}));
    VkCommandBuffer cmd = take_commands();
    DESTROY(for_binding);
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    EXPECT_READ(1, 2);
}

TEST(set, may_hold_unwritten_and_destroyed_descriptors)
{
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, type, 1}, {1, type, 2});
        VkDescriptorSet set = make_set(set_layout), copy = make_set(set_layout);
        struct descriptor stale = yields(type, 6);
        WRITE(set, 0, 0, yields(type, 1), stale);
        submit();
        if (type == SAMPLER || type > STORAGE_IMAGE)
            DESTROY(stale.texels); /* the first handle, whatever its kind */
        else
            DESTROY(stale.image.imageView);
        yields(type, 7); /* takes its place in the driver's tables */
        copy_descriptors(set, 0, 0, copy, 0, 0, 3);

        VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
        bind_set(layout, 1, copy);
        run_probe(PROBE(layout, AT_COMPUTE, {1, 0, type, 1}));
        EXPECT_READ(1);
    }
}

TEST(set, is_updated_between_submissions)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}, {1, COMBINED, 1});
    VkDescriptorSet set = make_set(set_layout);
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe = PROBE(layout, AT_GRAPHICS, {1, 0, UNIFORM_BUFFER, 1}, {1, 1, COMBINED, 1});
    for (uint32_t round = 1; round < 5; round++) {
        struct descriptor buffer = UBO(round), texture = TEXTURE(10 * round);
        WRITE(set, 0, 0, buffer);
        WRITE(set, 1, 0, texture);
        bind_set(layout, 1, set);
        run_probe(probe);
        EXPECT_READ(round, 10 * round);
        /* The next round's objects may get the same GL names. */
        DESTROY(buffer.buffer.buffer);
        DESTROY(texture.image.imageView);
        DESTROY(texture.image.sampler);
    }
}

TEST(set, arrays_are_indexed_dynamically)
{
    REQUIRE(t.features.shaderUniformBufferArrayDynamicIndexing &&
            t.features.shaderSampledImageArrayDynamicIndexing);
    REQUIRE(t.features.shaderStorageBufferArrayDynamicIndexing &&
            t.features.shaderStorageImageArrayDynamicIndexing);
    const VkDescriptorType types[] = {UNIFORM_BUFFER, STORAGE_BUFFER, COMBINED, STORAGE_IMAGE};
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, types[0], 2}, {1, types[1], 2}, {2, types[2], 2}, {3, types[3], 2},
                   {4, STORAGE_BUFFER, 1});
    VkDescriptorSet set = make_set(set_layout);
    struct buffer out = make_buffer(32, NULL);
    for (uint32_t i = 0; i < 4; i++)
        WRITE(set, i, 0, yields(types[i], i + 1), yields(types[i], i + 5));
    WRITE(set, 4, 0, storage_buffer(out));
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    bind_set(layout, 0, set);
    dispatch(compute_pipeline(layout,
                              "layout(binding = 0) uniform A { uint word; } a[2];"
                              "layout(binding = 1) buffer B { uint word; } b[2];"
                              "layout(binding = 2) uniform usampler2D c[2];"
                              "layout(binding = 3, r32ui) uniform uimage2D d[2];"
                              "layout(binding = 4) buffer Out { uvec4 words[]; };"
                              "void main() {"
                              "    uint i = gl_WorkGroupID.x;"
                              "    words[i] = uvec4(a[i].word, b[i].word, texture(c[i], vec2(0)).x,"
                              "                     imageLoad(d[i], ivec2(0)).x);"
                              "}"),
             2);
    submit();
    EXPECT_WORDS(out.words, 1, 2, 3, 4, 5, 6, 7, 8);
}

TEST(null_descriptor, reads_zero, .null_descriptors = true)
{
    EXPECT(t.robustness2.nullDescriptor);
    VkSampler sampler = make_sampler(VK_FILTER_NEAREST);
    for (VkDescriptorType type = COMBINED; type <= STORAGE_BUFFER; type++) {
        struct descriptor null = {type, .buffer = {.range = VK_WHOLE_SIZE}};
        if (type <= STORAGE_IMAGE)
            null.image = (VkDescriptorImageInfo){sampler, VK_NULL_HANDLE, VK_IMAGE_LAYOUT_GENERAL};
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, type, 2});
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 0, 0, yields(type, 1), yields(type, 2));
        WRITE(set, 0, 0, null);
        VkPipelineLayout layout = PROBE_LAYOUT(set_layout, SET_LAYOUT(PUSH_LAYOUT, {0, type, 1}));
        struct probe probe = PROBE(layout, AT_COMPUTE, {1, 0, type, 2}, {2, 0, type, 1});
        bind_set(layout, 1, set);
        PUSH(layout, COMPUTE, 2, 0, 0, yields(type, 3));
        run_probe(probe);
        PUSH(layout, COMPUTE, 2, 0, 0, null);
        run_probe(probe);
        EXPECT_READ(0, 2, 3, 0, 2, 0);
    }
}

TEST(null_descriptor, has_size_zero_and_drops_stores, .null_descriptors = true)
{
    struct buffer out = WORDS(9, 9, 9, 9, 9);
    run_compute("layout(binding = 0) buffer Out { uint words[]; };"
                "layout(binding = 1) buffer B { uint data[]; };"
                "layout(binding = 2) uniform sampler2D sampled;"
                "layout(binding = 3, r32ui) uniform uimage2D image;"
                "void main() {"
                "    data[0] = 5;"
                "    imageStore(image, ivec2(0), uvec4(5));"
                "    memoryBarrier();"
                "    words[0] = data.length();"
                "    words[1] = textureSize(sampled, 0).x;"
                "    words[2] = textureQueryLevels(sampled);"
                "    words[3] = imageSize(image).y;"
                "    words[4] = imageLoad(image, ivec2(0)).x;"
                "}",
                1, storage_buffer(out), storage_buffer((struct buffer){0}),
                combined(VK_NULL_HANDLE, make_sampler(VK_FILTER_NEAREST)),
                storage_image(VK_NULL_HANDLE));
    EXPECT_WORDS(out.words, 0, 0, 0, 0, 0);
}
