/* Mutable descriptors, and variables that alias one binding. */
#include "descriptor/probe.h"

#define TYPES(...) ((VkMutableDescriptorTypeListEXT){COUNTED(VkDescriptorType, __VA_ARGS__)})
#define TYPE_LISTS(...)                                                                            \
    (&(VkMutableDescriptorTypeCreateInfoEXT){                                                      \
        STYPE_VkMutableDescriptorTypeCreateInfoEXT, NULL,                                          \
        COUNTED(VkMutableDescriptorTypeListEXT, __VA_ARGS__)})
#define SIX_TYPES                                                                                  \
    TYPES(SAMPLED_IMAGE, STORAGE_IMAGE, UNIFORM_TEXELS, STORAGE_TEXELS, UNIFORM_BUFFER,            \
          STORAGE_BUFFER)
#define HOST_ONLY_LAYOUT VK_DESCRIPTOR_SET_LAYOUT_CREATE_HOST_ONLY_POOL_BIT_EXT

static VkDescriptorSetLayout mutable_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                            VkMutableDescriptorTypeListEXT types)
{
    return FLAGGED_LAYOUT(flags, TYPE_LISTS(types), {0, MUTABLE, count, COMPUTE});
}

static void read_first(VkDescriptorSetLayout set_layout, VkDescriptorSet set, VkDescriptorType type)
{
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, type, 1}));
}

TEST(mutable, takes_each_type_in_turn)
{
    VkDescriptorSetLayout set_layout = mutable_layout(0, 1, SIX_TYPES);
    VkDescriptorSet set = make_set(set_layout);
    for (VkDescriptorType type = SAMPLED_IMAGE; type <= STORAGE_BUFFER; type++) {
        WRITE(set, 0, 0, yields(type, 10 + type));
        read_first(set_layout, set, type);
        EXPECT_READ(10 + type);
    }
}

TEST(mutable, is_copied_out_of_a_host_only_pool)
{
    VkDescriptorPool pool =
        POOL(VK_DESCRIPTOR_POOL_CREATE_HOST_ONLY_BIT_EXT, NULL, 1, {MUTABLE, 6});
    VkDescriptorSet staging = allocate_set(pool, mutable_layout(HOST_ONLY_LAYOUT, 6, SIX_TYPES));
    for (uint32_t i = 0; i < 6; i++)
        WRITE(staging, 0, i, yields(SAMPLED_IMAGE + i, i + 1));
    VkDescriptorSetLayout set_layout = mutable_layout(0, 1, SIX_TYPES);
    for (uint32_t i = 0; i < 6; i++) {
        VkDescriptorType type = SAMPLED_IMAGE + i;
        VkDescriptorSetLayout fixed_layout = SET_LAYOUT(0, {0, type, 1});
        VkDescriptorSet fixed = make_set(fixed_layout), direct = make_set(set_layout),
                        back = make_set(set_layout);
        copy_descriptors(staging, 0, i, direct, 0, 0, 1);
        copy_descriptors(staging, 0, i, fixed, 0, 0, 1);
        copy_descriptors(fixed, 0, 0, back, 0, 0, 1);
        read_first(set_layout, direct, type);
        read_first(fixed_layout, fixed, type);
        read_first(set_layout, back, type);
        EXPECT_READ(i + 1, i + 1, i + 1);
    }
}

TEST(mutable, array_holds_different_types_under_aliased_variables)
{
    VkDescriptorSetLayout set_layout =
        FLAGGED_LAYOUT(0, TYPE_LISTS(SIX_TYPES), {0, MUTABLE, 3, COMPUTE}, {1, STORAGE_BUFFER, 1});
    VkDescriptorSet set = make_set(set_layout);
    struct buffer out = make_buffer(16, NULL);
    WRITE(set, 0, 0, yields(STORAGE_IMAGE, 1));
    WRITE(set, 0, 1, UBO(2));
    WRITE(set, 0, 2, yields(UNIFORM_TEXELS, 3));
    WRITE(set, 1, 0, storage_buffer(out));
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    bind_set(layout, 0, set);
    PUSH_CONSTANTS(layout, uint32_t, 0, 1, 2);
    dispatch(compute_pipeline(
                 layout,
                 "layout(push_constant) uniform Push { uvec3 index; };"
                 "layout(binding = 0, r32ui) uniform uimage2D images[3];"
                 "layout(binding = 0) uniform B { uint word; } buffers[3];"
                 "layout(binding = 0) uniform utextureBuffer texels[3];"
                 "layout(binding = 1) buffer Out { uvec3 words; };"
                 "void main() {"
                 "    words = uvec3(imageLoad(images[index.x], ivec2(0)).x, buffers[index.y].word,"
                 "                  texelFetch(texels[2], 0).x);"
                 "}"),
             1);
    submit();
    EXPECT_WORDS(out.words, 1, 2, 3);
}

TEST(mutable, pool_entry_serves_subsets_of_its_list)
{
    VkDescriptorPool pool =
        POOL(0, TYPE_LISTS({0}, TYPES(UNIFORM_BUFFER, STORAGE_BUFFER, UNIFORM_TEXELS)), 2,
             {SAMPLER, 1}, {MUTABLE, 2});
    const VkDescriptorSetLayout layouts[] = {
        mutable_layout(0, 1, TYPES(STORAGE_BUFFER)),
        mutable_layout(0, 1, TYPES(UNIFORM_TEXELS, STORAGE_BUFFER))};
    for (uint32_t i = 0; i < 2; i++) {
        VkDescriptorSet set = allocate_set(pool, layouts[i]);
        WRITE(set, 0, 0, yields(STORAGE_BUFFER, i + 1));
        read_first(layouts[i], set, STORAGE_BUFFER);
    }
    EXPECT_READ(1, 2);
}

TEST(mutable, pool_entry_past_the_lists_serves_any_type)
{
    VkDescriptorPool pool = POOL(0, TYPE_LISTS({0}), 1, {SAMPLER, 1}, {MUTABLE, 1});
    VkDescriptorSetLayout set_layout = mutable_layout(0, 1, SIX_TYPES);
    VkDescriptorSet set = allocate_set(pool, set_layout);
    WRITE(set, 0, 0, yields(STORAGE_TEXELS, 5));
    read_first(set_layout, set, STORAGE_TEXELS);
    EXPECT_READ(5);
}

TEST(mutable, equal_lists_add_up_and_disjoint_ones_stand_beside_them, .vkongl_only = true,
     .unvalidated = true)
{
    VkMutableDescriptorTypeListEXT buffers = TYPES(UNIFORM_BUFFER, STORAGE_BUFFER),
                                   images = TYPES(SAMPLED_IMAGE, STORAGE_IMAGE);
    VkDescriptorPool pool =
        POOL(0, TYPE_LISTS(buffers, images, TYPES(STORAGE_BUFFER, UNIFORM_BUFFER)), 10,
             {MUTABLE, 1}, {MUTABLE, 1}, {MUTABLE, 2});
    VkDescriptorSetLayout buffer_layout = mutable_layout(0, 3, buffers),
                          image_layout = mutable_layout(0, 1, images);
    VkDescriptorSet buffer_set = allocate_set(pool, buffer_layout),
                    image_set = allocate_set(pool, image_layout);
    EXPECT_REFUSED(pool, image_layout, VK_ERROR_OUT_OF_POOL_MEMORY);
    WRITE(buffer_set, 0, 0, UBO(1), UBO(8), UBO(9));
    WRITE(image_set, 0, 0, yields(SAMPLED_IMAGE, 2));
    read_first(buffer_layout, buffer_set, UNIFORM_BUFFER);
    read_first(image_layout, image_set, SAMPLED_IMAGE);
    EXPECT_READ(1, 2);
}

TEST(mutable, every_list_that_is_supported_works)
{
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        VkMutableDescriptorTypeListEXT list =
            TYPES(type, type == UNIFORM_BUFFER ? STORAGE_BUFFER : UNIFORM_BUFFER);
        VkDescriptorSetLayoutSupport *support = INFO(DescriptorSetLayoutSupport);
        vkGetDescriptorSetLayoutSupport(
            t.device,
            INFO(DescriptorSetLayoutCreateInfo, .pNext = TYPE_LISTS(list), .bindingCount = 1,
                 .pBindings = &(VkDescriptorSetLayoutBinding){0, MUTABLE, 1, COMPUTE}),
            support);
        EXPECT(support->supported || type < SAMPLED_IMAGE);
        if (!support->supported)
            continue;
        VkDescriptorSetLayout set_layout = mutable_layout(0, 1, list);
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 0, 0, yields(type, 3));
        read_first(set_layout, set, type);
        EXPECT_READ(3);
    }
}
