/*
 * Random layouts, pools, writes, copies, templates and pushes, against a model in which a set is a
 * flat list of words. VKONGL_TEST_SEED picks another run of seeds.
 */
#include "descriptor/probe.h"

#define SEEDS 16
#define ROUNDS 10
#define READINGS 4
#define MAX_BINDINGS 8
#define MAX_CELLS 64
#define MAX_SETS 4
#define MAX_ENTRIES 4
#define TYPE_COUNT (STORAGE_DYNAMIC + 1)

/* A descriptor, or a word of an inline block. */
struct cell {
    uint32_t binding, element;
    VkDescriptorType type;
};

struct shape {
    VkDescriptorSetLayout layout;
    VkDescriptorSetLayoutBinding bindings[MAX_BINDINGS];
    uint32_t binding_count;
    struct cell cells[MAX_CELLS];
    uint32_t cell_count;
};

struct model_set {
    VkDescriptorSet handle; /* null for the pushed set */
    const struct shape *shape;
    uint32_t words[MAX_CELLS];
};

/* Consecutive cells of one type. */
struct run {
    uint32_t first, count;
};

static struct descriptor palette[TYPE_COUNT][SAMPLER_WORDS];
static uint64_t generator;

static struct {
    struct shape shape, push_shape;
    struct model_set sets[MAX_SETS], pushed;
    uint32_t set_count;
    VkDescriptorPool pool;
    struct probe probe;
    uint32_t expected[READINGS * 2 * MAX_CELLS], expected_count;
} world;

static uint32_t pick(uint32_t bound)
{
    return random_below(&generator, bound);
}

static uint32_t word_of(VkDescriptorType type, uint32_t choice)
{
    return 100 * type + (type == SAMPLER ? 1 : 10) * choice;
}

/* Takes from what is left of Vulkan's least limits, beside the probe's own descriptors. */
static uint32_t take_budget(uint32_t *budget, VkDescriptorType type, uint32_t wanted)
{
    static const uint8_t kinds[TYPE_COUNT] = {0, 1, 1, 2, 1, 2, 3, 4, 3, 4};
    uint32_t *left = &budget[type == INLINE_BLOCK ? 5 : kinds[type]];
    uint32_t taken = MIN(type == INLINE_BLOCK ? 1 : wanted, *left);
    *left -= taken;
    return type == INLINE_BLOCK ? taken * 4 * MAX(wanted, 1) : taken;
}

static void make_shape(struct shape *shape, uint32_t *budget, bool pushed)
{
    *shape = (struct shape){0};
    VkDescriptorType type = UNIFORM_BUFFER;
    uint32_t wanted = pushed ? 3 : 3 + pick(MAX_BINDINGS - 2), number = pick(3);
    for (; shape->binding_count < wanted; number += 1 + pick(2) * pick(4)) {
        if (shape->binding_count && (type == INLINE_BLOCK || pick(2)))
            type = pick(pushed ? UNIFORM_DYNAMIC : TYPE_COUNT + 1);
        type = type == TYPE_COUNT ? INLINE_BLOCK : type;
        uint32_t cells = take_budget(budget, type, shape->binding_count ? pick(4) : 1);
        shape->bindings[shape->binding_count++] =
            (VkDescriptorSetLayoutBinding){number, type, type == INLINE_BLOCK ? 4 * cells : cells};
        for (uint32_t element = 0; element < cells; element++)
            shape->cells[shape->cell_count++] = (struct cell){number, element, type};
    }
    VkDescriptorSetLayoutBinding rotated[MAX_BINDINGS];
    for (uint32_t i = 0, turn = pick(wanted); i < wanted; i++)
        rotated[i] = shape->bindings[(i + turn) % wanted];
    shape->layout = make_set_layout(pushed ? PUSH_LAYOUT : 0, NULL, wanted, rotated);
}

static struct run longest_run(const struct shape *shape, uint32_t first)
{
    struct cell start = shape->cells[first];
    uint32_t end = first;
    while (end < shape->cell_count && shape->cells[end].type == start.type &&
           (start.type != INLINE_BLOCK || shape->cells[end].binding == start.binding))
        end++;
    return (struct run){first, end - first};
}

static struct run random_run(const struct shape *shape)
{
    struct run run = longest_run(shape, pick(shape->cell_count));
    return (struct run){run.first, 1 + pick(run.count)};
}

/* Gives a cell a new value in the model, and returns the descriptor for it. */
static struct descriptor choose(struct model_set *set, uint32_t cell)
{
    VkDescriptorType type = set->shape->cells[cell].type;
    if (type == INLINE_BLOCK) {
        set->words[cell] = pick(UINT32_MAX);
        return (struct descriptor){type};
    }
    uint32_t choice = pick(SAMPLER_WORDS);
    set->words[cell] = word_of(type, choice);
    return palette[type][choice];
}

static void write_run(struct model_set *set, struct run run)
{
    struct cell start = set->shape->cells[run.first];
    struct descriptor descriptors[MAX_CELLS];
    for (uint32_t i = 0; i < run.count; i++)
        descriptors[i] = choose(set, run.first + i);
    if (start.type == INLINE_BLOCK)
        write_inline(set->handle, start.binding, 4 * start.element, run.count,
                     &set->words[run.first]);
    else if (set->handle)
        write_descriptors(set->handle, start.binding, start.element, run.count, descriptors);
    else
        push_write(
            world.probe.layout, COMPUTE, 2,
            describe_write(VK_NULL_HANDLE, start.binding, start.element, run.count, descriptors));
}

static void write_everything(struct model_set *set)
{
    for (struct run run = {0}; run.first + run.count < set->shape->cell_count;) {
        run = longest_run(set->shape, run.first + run.count);
        write_run(set, run);
    }
}

static void apply_template(struct model_set *set)
{
    uint8_t data[MAX_ENTRIES][MAX_CELLS * 64];
    memset(data, 0xff, sizeof(data));
    VkDescriptorUpdateTemplateEntry entries[MAX_ENTRIES];
    uint32_t count = 1 + pick(MAX_ENTRIES);
    for (uint32_t i = 0; i < count; i++) {
        struct run run = random_run(set->shape);
        struct cell start = set->shape->cells[run.first];
        uint32_t scale = start.type == INLINE_BLOCK ? 4 : 1;
        size_t offset = (count - 1 - i) * sizeof(data[0]) + (size_t)8 * pick(8),
               stride = 24 + 8 * pick(3);
        entries[i] = (VkDescriptorUpdateTemplateEntry){
            start.binding, scale * start.element, scale * run.count, start.type, offset, stride};
        for (size_t j = 0; j < run.count; j++) {
            struct descriptor descriptor = choose(set, run.first + (uint32_t)j);
            if (start.type == INLINE_BLOCK)
                memcpy((uint8_t *)data + offset + 4 * j, &set->words[run.first + j], 4);
            else
                memcpy((uint8_t *)data + offset + j * stride, &descriptor.buffer,
                       sizeof(descriptor.buffer));
        }
    }
    if (set->handle)
        vkUpdateDescriptorSetWithTemplate(
            t.device, set->handle, make_set_template(set->shape->layout, count, entries), data);
    else
        push_template(make_push_template(world.probe.layout, AT_COMPUTE, 2, count, entries),
                      world.probe.layout, 2, data);
}

static void copy_run(struct model_set *to)
{
    const struct model_set *from = &world.sets[pick(world.set_count)];
    struct run source = random_run(&world.shape), target = random_run(&world.shape);
    struct cell a = world.shape.cells[source.first];
    if (world.shape.cells[target.first].type != a.type)
        target = source;
    struct cell b = world.shape.cells[target.first];
    uint32_t count = MIN(source.count, target.count), scale = a.type == INLINE_BLOCK ? 4 : 1;
    if (from == to && source.first < target.first + count && target.first < source.first + count)
        return;
    memcpy(&to->words[target.first], &from->words[source.first], count * sizeof(uint32_t));
    copy_descriptors(from->handle, a.binding, scale * a.element, to->handle, b.binding,
                     scale * b.element, scale * count);
}

static void renew(struct model_set *set)
{
    if (set->handle)
        free_set(world.pool, set->handle);
    *set = (struct model_set){allocate_set(world.pool, world.shape.layout), &world.shape};
    write_everything(set);
}

static void read_sets(const struct model_set *set)
{
    uint32_t offsets[MAX_CELLS], offset_count = 0;
    for (uint32_t i = 0; i < world.shape.cell_count; i++) {
        VkDescriptorType type = world.shape.cells[i].type;
        uint32_t step = 0;
        if (type == UNIFORM_DYNAMIC || type == STORAGE_DYNAMIC) {
            step = pick(DYNAMIC_STEPS);
            offsets[offset_count++] = step * DYNAMIC_STEP_BYTES;
        }
        world.expected[world.expected_count++] = set->words[i] + step;
    }
    for (uint32_t i = 0; i < world.push_shape.cell_count; i++)
        world.expected[world.expected_count++] = world.pushed.words[i];
    vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, world.probe.layout, 1, 1, &set->handle, offset_count,
                            offsets);
    run_probe(world.probe);
}

static uint32_t list_reads(const struct shape *shape, uint32_t set, struct read *reads)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < shape->binding_count; i++) {
        VkDescriptorSetLayoutBinding binding = shape->bindings[i];
        uint32_t cells = binding.descriptorCount / (binding.descriptorType == INLINE_BLOCK ? 4 : 1);
        if (cells)
            reads[count++] = (struct read){set, binding.binding, binding.descriptorType, cells};
    }
    return count;
}

/* The pool has exactly enough, spread over repeated sizes. */
static VkDescriptorPool make_exact_pool(void)
{
    VkDescriptorPoolSize sizes[MAX_BINDINGS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < world.shape.binding_count; i++) {
        VkDescriptorSetLayoutBinding binding = world.shape.bindings[i];
        if (binding.descriptorCount)
            sizes[count++] = (VkDescriptorPoolSize){binding.descriptorType,
                                                    binding.descriptorCount * world.set_count};
    }
    return make_pool(VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                     INFO(DescriptorPoolInlineUniformBlockCreateInfo,
                          .maxInlineUniformBlockBindings = 2 * world.set_count),
                     world.set_count, count, sizes);
}

static void make_world(void)
{
    uint32_t budget[] = {5, 10, 4, 8, 3, 2};
    make_shape(&world.push_shape, budget, true);
    budget[3]++; /* for the buffer that every shape starts with */
    make_shape(&world.shape, budget, false);
    struct read reads[2 * MAX_BINDINGS];
    uint32_t count = list_reads(&world.shape, 1, reads);
    count += list_reads(&world.push_shape, 2, reads + count);
    world.probe = make_probe(PROBE_LAYOUT(world.shape.layout, world.push_shape.layout), AT_COMPUTE,
                             count, reads);
    world.set_count = 1 + pick(MAX_SETS);
    world.pool = make_exact_pool();
    world.pushed = (struct model_set){.shape = &world.push_shape};
    memset(world.sets, 0, sizeof(world.sets));
    for (uint32_t i = 0; i < world.set_count; i++)
        renew(&world.sets[i]);
}

static struct model_set *random_set(void)
{
    return &world.sets[pick(world.set_count)];
}

static void write_random_run(struct model_set *set)
{
    write_run(set, random_run(set->shape));
}

/* Sets change before they are bound; pushes and readings then interleave. */
static void play_round(uint32_t seed)
{
    static void (*const updates[])(struct model_set *) = {write_random_run, apply_template,
                                                          copy_run, renew};
    for (uint32_t i = 0; i < 8; i++)
        updates[pick(ARRAY_SIZE(updates))](random_set());
    world.expected_count = 0;
    write_everything(&world.pushed);
    for (uint32_t i = 0; i < READINGS; i++) {
        for (uint32_t pushes = pick(3); pushes; pushes--)
            updates[pick(2)](&world.pushed);
        read_sets(random_set());
    }
    expect_read_at(text("%s, seed %u", __FILE__, seed), __LINE__, world.expected_count,
                   world.expected);
}

/* Neither lavapipe nor the layer follows a template over empty bindings. */
TEST(model, random_updates_match, .vkongl_only = true, .unvalidated = true)
{
    for (VkDescriptorType type = SAMPLER; type < TYPE_COUNT; type++) {
        for (uint32_t choice = 0; choice < SAMPLER_WORDS; choice++)
            palette[type][choice] = yields(type, word_of(type, choice));
    }
    const char *setting = getenv("VKONGL_TEST_SEED");
    uint32_t first = setting ? (uint32_t)strtoul(setting, NULL, 10) : 1;
    for (uint32_t seed = first; seed < first + SEEDS; seed++) {
        generator = seed;
        make_world();
        for (uint32_t round = 0; round < ROUNDS; round++)
            play_round(seed);
    }
}
