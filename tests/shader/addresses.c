/* Buffer device addresses: pushed, stored, computed and bad. */
#include "common.h"

#define ADDRESSES                                                                                  \
    EXTENSION(EXT_buffer_reference)                                                                \
    EXTENSION(EXT_buffer_reference_uvec2)                                                          \
    "layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint w[]; };"
#define NODE                                                                                       \
    "layout(buffer_reference) buffer Node;"                                                        \
    "layout(buffer_reference, buffer_reference_align = 8) buffer Node {"                           \
    "    Node next; uint value; uint visits;"                                                      \
    "};"                                                                                           \
    "layout(push_constant) uniform P { Node head; };"
#define EACH_NODE "for (Node n = head; uvec2(n) != uvec2(0); n = n.next)"
#define MIB (UINT64_C(1) << 20)

struct node {
    VkDeviceAddress next;
    uint32_t value, visits;
};

struct addressed {
    struct buffer buffer;
    VkDeviceAddress address;
};

static VkBuffer addressable_buffer(VkDeviceSize size)
{
    return CREATE(Buffer, .size = size,
                  .usage = ALL_BUFFER_USAGE | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
}

static VkDeviceAddress address_of(VkBuffer buffer)
{
    return vkGetBufferDeviceAddress(t.device, INFO(BufferDeviceAddressInfo, .buffer = buffer));
}

/* In an allocation of its own, at an offset that is a multiple of 256. Only its start is zeroed. */
static struct addressed place_addressed(VkDeviceSize offset, VkDeviceSize size)
{
    REQUIRE(t.features12.bufferDeviceAddress);
    struct buffer buffer = {addressable_buffer(size), size, .memory_offset = offset};
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(t.device, buffer.handle, &needs);
    const void *flags =
        INFO(MemoryAllocateFlagsInfo, .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT);
    uint32_t type = memory_type(needs.memoryTypeBits, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                          VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK_OK(vkAllocateMemory(t.device,
                           INFO(MemoryAllocateInfo, .pNext = flags,
                                .allocationSize = offset + needs.size, .memoryTypeIndex = type),
                           NULL, &buffer.memory));
    OWN(DeviceMemory, buffer.memory);
    VK_OK(vkBindBufferMemory(t.device, buffer.handle, buffer.memory, offset));
    VK_OK(vkMapMemory(t.device, buffer.memory, offset, VK_WHOLE_SIZE, 0, &buffer.data));
    memset(buffer.data, 0, MIN(size, 4096));
    return (struct addressed){buffer, address_of(buffer.handle)};
}

static struct addressed make_addressed(VkDeviceSize size)
{
    return place_addressed(512, size);
}

/* Each node has an allocation, and the values count from 1. */
static struct addressed *make_list(uint32_t count)
{
    struct addressed *nodes = scratch(count * sizeof(*nodes));
    for (uint32_t i = count; i--;) {
        nodes[i] = make_addressed(sizeof(struct node) * (1 + i % 3));
        *(struct node *)nodes[i].buffer.data =
            (struct node){i + 1 < count ? nodes[i + 1].address : 0, i + 1, 0};
    }
    return nodes;
}

static struct node *node_in(struct addressed addressed)
{
    return addressed.buffer.data;
}

#define run_pushing(source, ...) run_with_addresses(source, COUNTED(VkDeviceAddress, __VA_ARGS__))

static const uint32_t *run_with_addresses(const char *source, uint32_t count,
                                          const VkDeviceAddress *addresses)
{
    struct buffer out = make_results();
    VkPipelineLayout layout = BIND(storage_buffer(out));
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 0, count * sizeof(*addresses), addresses);
    dispatch(compute_pipeline(layout, source), 1);
    submit();
    return out.words;
}

TEST(shader_addresses, follow_the_allocation)
{
    struct addressed first = place_addressed(1024, 64);
    VkBuffer earlier = addressable_buffer(64), again = addressable_buffer(64);
    VK_OK(vkBindBufferMemory(t.device, earlier, first.buffer.memory, 256));
    EXPECT_EQ(address_of(earlier), first.address - 768);
    DESTROY(first.buffer.handle);
    VK_OK(vkBindBufferMemory(t.device, again, first.buffer.memory, 1024));
    EXPECT_EQ(address_of(again), first.address);
    EXPECT(first.address && make_addressed(64).address != first.address);
}

TEST(shader_addresses, pushed_ones_change_between_dispatches)
{
    struct addressed a = make_addressed(16), b = make_addressed(32), c = make_addressed(16);
    a.buffer.words[1] = 5;
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    VkPipeline pipeline = compute_pipeline(
        layout, ADDRESSES "layout(push_constant) uniform P { Words from, to; };"
                          "void copy(Words target) { target.w[1] = from.w[1] + 1; }"
                          "void main() { Words local = to; copy(local); }");
    PUSH_CONSTANTS(layout, VkDeviceAddress, a.address, b.address + 8);
    dispatch(pipeline, 1);
    PUSH_CONSTANTS(layout, VkDeviceAddress, b.address + 8, c.address);
    dispatch(pipeline, 1);
    submit();
    EXPECT_WORDS(b.buffer.words, 0, 0, 0, 6, 0);
    EXPECT_WORDS(c.buffer.words, 0, 7, 0);
}

TEST(shader_addresses, pushed_structures_move_within_an_allocation)
{
    struct addressed data = make_addressed(64);
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    VkPipeline pipeline = compute_pipeline(
        layout, ADDRESSES "layout(buffer_reference) buffer Pair { uint first, second; };"
                          "layout(push_constant) uniform P { Pair pair; };"
                          "void main() { pair.second = pair.first + 1; }");
    for (uint32_t i = 0; i < 3; i++) {
        data.buffer.words[4 * i] = 10 * i;
        PUSH_CONSTANTS(layout, VkDeviceAddress, data.address + 16 * i);
        dispatch(pipeline, 1);
    }
    submit();
    EXPECT_WORDS(data.buffer.words, 0, 1, 0, 0, 10, 11, 0, 0, 20, 21);
}

TEST(shader_addresses, pushed_ones_need_no_search, .vkongl_only = true,
     .environment = "VKONGL_DEBUG=bindings")
{
    struct addressed data = make_addressed(16);
    data.buffer.words[2] = 9;
    EXPECT_WORDS(run_pushing(ADDRESSES OUT "layout(push_constant) uniform P { uvec2 base; };"
                                           "void main() {"
                                           "    uint carry, low = uaddCarry(base.x, 4, carry);"
                                           "    r[0] = Words(uvec2(low, base.y + carry)).w[1];"
                                           "}",
                             data.address),
                 9);
    EXPECT_EQ(count_occurrences(take_messages(), "set 8"), 1);
}

TEST(shader_addresses, more_pushed_ones_than_blocks)
{
    VkDeviceAddress addresses[12];
    struct addressed last;
    for (uint32_t i = 0; i < ARRAY_SIZE(addresses); i++) {
        last = make_addressed(16);
        last.buffer.words[0] = BIT(i);
        addresses[i] = last.address;
    }
    run_with_addresses(ADDRESSES
                       "layout(push_constant) uniform P { Words p[12]; };\n"
                       "#define THREE(i) p[i].w[0] + p[i + 1].w[0] + p[i + 2].w[0]\n"
                       "void main() { p[11].w[1] = THREE(0) + THREE(3) + THREE(6) + THREE(9); }",
                       ARRAY_SIZE(addresses), addresses);
    EXPECT_WORDS(last.buffer.words, 0x800, 0xfff);
}

TEST(shader_addresses, arithmetic_in_64_bits)
{
    REQUIRE(t.features.shaderInt64);
    struct addressed near = place_addressed(0, 64), far = make_addressed(64);
    near.buffer.words[0] = 1;
    near.buffer.words[3] = 2;
    far.buffer.words[1] = 3;
    EXPECT_WORDS(run_pushing(EXTENSION(EXT_buffer_reference2)
                                 EXTENSION(EXT_shader_explicit_arithmetic_types_int64) ADDRESSES OUT
                             "layout(push_constant) uniform P { uint64_t base, distance; };"
                             "void main() {"
                             "    r[0] = Words(base - 8).w[r[9] + 2];"
                             "    r[1] = Words(base + 4 * uint64_t(r[9] + 3)).w[0];"
                             "    r[2] = Words(base + distance).w[1];"
                             "    r[3] = uint(uint64_t(Words(base + 12)) - base);"
                             "}",
                             near.address, far.address - near.address),
                 1, 2, 3, 12);
}

TEST(shader_addresses, keep_their_blocks_layout)
{
    struct addressed data = make_addressed(256);
    memcpy(data.buffer.data, counting_floats(64).data, 256);
    EXPECT_WORDS(run_pushing(EXTENSION(EXT_scalar_block_layout) ADDRESSES OUT
                             "struct S { float f; vec3 v; };"
                             "layout(buffer_reference, scalar) buffer B {"
                             "    float first; layout(row_major) mat2x3 m; S s[];"
                             "};"
                             "layout(push_constant) uniform P { B b; };"
                             "void main() {"
                             "    vec3 column = b.m[r[9] + 1];"
                             "    S s = b.s[r[9] + 2];"
                             "    r[0] = uint(column.z); r[1] = uint(s.v.y); b.s[0] = s;"
                             "}",
                             data.address),
                 6, 17);
    EXPECT_EQ(data.buffer.floats[10], 18);
}

TEST(shader_addresses, list_over_many_allocations)
{
    const uint32_t count = 100;
    struct addressed *nodes = make_list(count);
    struct buffer out = make_results();
    VkPipelineLayout layout = BIND(storage_buffer(out));
    VkPipeline visit = compute_pipeline(layout, ADDRESSES NODE "layout(local_size_x = 8) in;"
                                                               "void main() {" EACH_NODE
                                                               "atomicAdd(n.visits, n.value); }");
    PUSH_CONSTANTS(layout, VkDeviceAddress, nodes[0].address);
    dispatch(visit, 2);
    dispatch(compute_pipeline(layout,
                              ADDRESSES NODE OUT "void main() {" EACH_NODE "r[0] += n.visits; }"),
             1);
    submit();
    EXPECT_WORDS(out.words, 16 * count * (count + 1) / 2);

    /* The list changes, and loses an allocation. */
    node_in(nodes[49])->next = nodes[51].address;
    DESTROY(nodes[50].buffer.handle);
    DESTROY(nodes[50].buffer.memory);
    PUSH_CONSTANTS(layout, VkDeviceAddress, nodes[0].address);
    dispatch(visit, 1);
    submit();
    for (uint32_t i = 0; i < count; i++)
        EXPECT(i == 50 || node_in(nodes[i])->visits == 24 * (i + 1));
}

static void follow_one_address_each(void)
{
    struct addressed *nodes = make_list(8);
    EXPECT_WORDS(run_pushing(ADDRESSES NODE OUT
                             "layout(local_size_x = 8) in;"
                             "void main() {"
                             "    Node n = head;"
                             "    for (uint i = 0; i < gl_LocalInvocationIndex; i++) n = n.next;"
                             "    uint before = n.value; n.value *= 10; n.visits = n.value;"
                             "    r[gl_LocalInvocationIndex] = before + n.visits;"
                             "}",
                             nodes[0].address),
                 11, 22, 33, 44, 55, 66, 77, 88);
}

TEST(shader_addresses, differ_between_neighbours)
{
    follow_one_address_each();
}

TEST(shader_addresses, differ_between_neighbours_that_branch,
     .environment = "VKONGL_QUIRKS=-block_loads_compile_slowly")
{
    follow_one_address_each();
}

TEST(shader_addresses, and_descriptors_reach_the_same_memory)
{
    struct addressed *nodes = make_list(12);
    VkPipelineLayout layout =
        BIND(storage_buffer(nodes[3].buffer), storage_buffer(nodes[6].buffer));
    PUSH_CONSTANTS(layout, VkDeviceAddress, nodes[0].address);
    dispatch(compute_pipeline(layout, ADDRESSES NODE
                              "layout(binding = 0) buffer A { uint a[]; };"
                              "layout(binding = 1) buffer B { uint b[]; };"
                              "void main() {"
                              "    atomicAdd(a[3], 10); atomicAdd(b[3], 20);" EACH_NODE
                              "atomicAdd(n.visits, 1);"
                              "}"),
             3);
    submit();
    for (uint32_t i = 0; i < 12; i++)
        EXPECT_EQ(node_in(nodes[i])->visits, i == 3 ? 33 : i == 6 ? 63 : 3);
}

TEST(shader_addresses, stores_leave_what_a_transfer_wrote_beside_them)
{
    struct addressed *nodes = make_list(9);
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    PUSH_CONSTANTS(layout, VkDeviceAddress, nodes[0].address);
    vkCmdBindPipeline(
        t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE,
        compute_pipeline(layout, ADDRESSES NODE "void main() {" EACH_NODE "n.visits = 4; }"));
    vkCmdDispatch(t.cmd, 1, 1, 1);
    /* The smallest allocations are those that the shader has only a copy of. */
    for (uint32_t i = 0; i < 9; i += 3)
        vkCmdFillBuffer(t.cmd, nodes[i].buffer.handle, offsetof(struct node, value), 4, 77);
    submit();
    for (uint32_t i = 0; i < 9; i++)
        EXPECT_WORDS(&node_in(nodes[i])->value, i % 3 ? i + 1 : 77, 4);
}

#define SUM_OF_LIST                                                                                \
    ADDRESSES NODE "uint sum() { uint s = 0;" EACH_NODE "s += n.value; return s + head.value; }"

TEST(shader_addresses, in_every_stage)
{
    REQUIRE(t.features.tessellationShader && t.features.geometryShader);
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    PUSH_CONSTANTS(layout, VkDeviceAddress, make_list(6)[0].address);
    struct image target = render(
        3, .layout = layout,
        .vertex = SUM_OF_LIST "layout(location = 0) out uint o; void main() { o = sum();" COVER "}",
        .control = SUM_OF_LIST
        "layout(vertices = 3) out; layout(location = 0) in uint i[]; layout(location = 0) out uint "
        "o[];"
        "void main() {"
        "    o[gl_InvocationID] = i[0] + sum();"
        "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
        "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1);"
        "}",
        .evaluation = SUM_OF_LIST
        "layout(triangles) in; layout(location = 0) in uint i[]; layout(location = 0) out uint o;"
        "void main() {"
        "    o = i[0] + sum();"
        "    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, "
        "gl_in[2].gl_Position) * gl_TessCoord;"
        "}",
        .geometry = SUM_OF_LIST
        "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;"
        "layout(location = 0) in uint i[]; layout(location = 0) out uint o;"
        "void main() {"
        "    for (int v = 0; v < 3; v++) {"
        "        o = i[0] + sum(); gl_Position = gl_in[v].gl_Position; EmitVertex();"
        "    }"
        "}",
        .fragment = SUM_OF_LIST COLOR "layout(location = 0) flat in uint i;"
                                      "void main() {" GREEN_IF("i + sum() == 5 * 22") "}");
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_addresses, reach_past_the_largest_block)
{
    struct addressed large = make_addressed(129 * MIB);
    uint32_t *last = &large.buffer.words[129 * MIB / 4 - 1];
    *last = 41;
    VkDeviceAddress end = large.address + 129 * MIB - 4;
    run_pushing(ADDRESSES "layout(push_constant) uniform P { Words start, end; };"
                          "void main() { start.w[(129 << 18) - 1] = end.w[0] + 1; }",
                large.address, end);
    EXPECT_EQ(*last, 42);
}

TEST(shader_addresses, bad_ones_reach_nothing, .vkongl_only = true)
{
    struct addressed *nodes = make_list(6);
    const VkDeviceAddress bad[] = {0, UINT64_MAX - 3, nodes[0].address + 64 * MIB,
                                   nodes[5].address + 4096, UINT64_C(0xdeadbeef00001000)};
    const char *start =
        ADDRESSES OUT "layout(push_constant) uniform P { Words p[5]; };"
                      "uint poke(Words q) { q.w[0] = 7; atomicAdd(q.w[1], 1); return q.w[0]; }";
    EXPECT_WORDS(
        run_with_addresses(
            text("%s void main() { for (uint i = r[9]; i < 5; i++) r[i] = 1 + poke(p[i]); }",
                 start),
            ARRAY_SIZE(bad), bad),
        1, 1, 1, 1, 1);
    for (uint32_t i = 0; i < ARRAY_SIZE(bad); i++)
        EXPECT_WORDS(run_pushing(text("%s void main() { r[0] = 1 + poke(p[0]); }", start), bad[i]),
                     1);
    for (uint32_t i = 0; i < 6; i++)
        EXPECT_WORDS(&node_in(nodes[i])->value, i + 1, 0);
}

/* The address that was loaded before a branch serves after it, unless the branch may change it. */
TEST(shader_addresses, are_loaded_again_after_a_branch_that_stores)
{
    struct addressed *nodes = make_list(4);
    EXPECT_WORDS(run_pushing(ADDRESSES OUT NODE
                             "void main() {"
                             "    uint first = head.next.value, second, third;"
                             "    if (first == 2) second = head.next.next.value;"
                             "    third = head.next.value;"
                             "    if (second == 3) head.next = head.next.next.next;"
                             "    uint last = head.next.value;"
                             "    r[0] = first; r[1] = second; r[2] = third; r[3] = last; }",
                             nodes[0].address),
                 2, 3, 2, 4);
}
