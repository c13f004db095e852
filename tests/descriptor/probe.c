#include "descriptor/probe.h"

#define MAX_WORDS 4096

static struct {
    VkDescriptorSetLayout set_layout;
    VkDescriptorSet set;
    struct buffer words;
    uint32_t word_count;
} own;

static struct buffer stepped_buffer(uint32_t word)
{
    /* The descriptor starts at the second step, so that its offset matters too. */
    struct buffer buffer = make_buffer((DYNAMIC_STEPS + 1) * (size_t)DYNAMIC_STEP_BYTES, NULL);
    for (size_t step = 0; step < DYNAMIC_STEPS; step++)
        buffer.words[(step + 1) * DYNAMIC_STEP_BYTES / 4] = word + (uint32_t)step;
    return buffer;
}

struct descriptor yields(VkDescriptorType type, uint32_t word)
{
    struct descriptor descriptor;
    if (type == SAMPLER)
        descriptor = sampler_only(CREATE(Sampler, .minLod = (float)word, .maxLod = (float)word));
    else if (type == UNIFORM_TEXELS || type == STORAGE_TEXELS)
        descriptor = uniform_texels(WORDS(word), VK_FORMAT_R32_UINT);
    else if (type == COMBINED)
        descriptor = combined(word_image(word).view, make_sampler(VK_FILTER_NEAREST));
    else if (type == SAMPLED_IMAGE || type == STORAGE_IMAGE)
        descriptor = sampled_image(word_image(word).view);
    else
        descriptor.buffer =
            (VkDescriptorBufferInfo){stepped_buffer(word).handle, DYNAMIC_STEP_BYTES, 16};
    descriptor.type = type;
    return descriptor;
}

/* Level i holds i, so a sampler that is clamped to one level yields its number. */
static struct image make_ruler(void)
{
    struct image ruler =
        make_image(VK_FORMAT_R32_UINT, BIT(SAMPLER_WORDS - 1), 1, .levels = SAMPLER_WORDS);
    for (uint32_t level = 0; level < SAMPLER_WORDS; level++)
        vkCmdClearColorImage(t.cmd, ruler.handle, VK_IMAGE_LAYOUT_GENERAL,
                             &(VkClearColorValue){.uint32 = {level}}, 1,
                             &(VkImageSubresourceRange){ruler.aspects, level, 1, 0, 1});
    submit();
    return ruler;
}

VkDescriptorSetLayout probe_set_layout(void)
{
    if (!own.set_layout) {
        own.set_layout = SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, SAMPLED_IMAGE, 1});
        own.set = make_set(own.set_layout);
        own.words = make_buffer(MAX_WORDS * sizeof(uint32_t), NULL);
        WRITE(own.set, 0, 0, storage_buffer(own.words));
        WRITE(own.set, 1, 0, sampled_image(make_ruler().view));
    }
    return own.set_layout;
}

/* How GLSL declares a descriptor, and what stands before and after its name to read it. */
static const struct glsl {
    const char *qualifiers, *members, *before, *after;
} glsl_by_type[] = {
    [SAMPLER] = {") uniform sampler", NULL, "textureLod(usampler2D(ruler, ", "), vec2(.5), 0).x"},
    [COMBINED] = {") uniform usampler2D", NULL, "textureLod(", ", vec2(.5), 0).x"},
    [SAMPLED_IMAGE] = {") uniform utexture2D", NULL, "texelFetch(", ", ivec2(0), 0).x"},
    [STORAGE_IMAGE] = {", r32ui) readonly uniform uimage2D", NULL, "imageLoad(", ", ivec2(0)).x"},
    [UNIFORM_TEXELS] = {") uniform utextureBuffer", NULL, "texelFetch(", ", 0).x"},
    [STORAGE_TEXELS] = {", r32ui) readonly uniform uimageBuffer", NULL, "imageLoad(", ", 0).x"},
    [UNIFORM_BUFFER] = {") uniform", "{ uint word; }", "", ".word"},
    [STORAGE_BUFFER] = {") readonly buffer", "{ uint word; }", "", ".word"},
    [UNIFORM_DYNAMIC] = {") uniform", "{ uint word; }", "", ".word"},
    [STORAGE_DYNAMIC] = {") readonly buffer", "{ uint word; }", "", ".word"},
};

static const char *declaration(struct read read, uint32_t id)
{
    const char *start = text("layout(set = %u, binding = %u", read.set, read.binding);
    if (read.type == INLINE_BLOCK)
        return text("%s) uniform B%u { uvec4 words[%u]; } d%u;\n", start, id, (read.count + 3) / 4,
                    id);
    struct glsl glsl = glsl_by_type[read.type];
    return text("%s%s %s d%u[%u];\n", start, glsl.qualifiers,
                glsl.members ? text("B%u %s", id, glsl.members) : "", id, read.count);
}

static const char *expression(struct read read, uint32_t id, uint32_t element)
{
    if (read.type == INLINE_BLOCK)
        return text("d%u.words[%u][%u]", id, element / 4, element % 4);
    struct glsl glsl = glsl_by_type[read.type];
    return text("%sd%u[%u]%s", glsl.before, id, element, glsl.after);
}

struct source {
    const char *globals, *body;
};

static void append(struct source *source, const char *globals, const char *body)
{
    source->globals = text("%s%s", source->globals, globals);
    source->body = text("%s%s", source->body, body);
}

static const char *finish(struct source source)
{
    return text("#extension GL_EXT_samplerless_texture_functions : require\n"
                "layout(set = 0, binding = 1) uniform utexture2D ruler;\n"
                "%svoid main() {\n%s}",
                source.globals, source.body);
}

struct probe make_probe(VkPipelineLayout layout, VkPipelineBindPoint bind_point, uint32_t count,
                        const struct read *reads)
{
    struct source vertex = {"", "gl_Position = vec4(-.75, -.75, 0, 1); gl_PointSize = 1;\n"};
    struct source last = {"layout(push_constant) uniform Push { uint first; };\n"
                          "layout(set = 0, binding = 0) buffer Out { uint words[]; };\n",
                          ""};
    struct probe probe = {layout, .bind_point = bind_point};
    uint32_t location = 0;
    for (uint32_t id = 0; id < count; id++) {
        append(reads[id].stage == VERTEX ? &vertex : &last, declaration(reads[id], id), "");
        for (uint32_t element = 0; element < reads[id].count; element++) {
            const char *value = expression(reads[id], id, element);
            if (reads[id].stage == VERTEX) {
                const char *name = text("passed%u", location);
                const char *qualifiers = text("layout(location = %u) flat", location++);
                append(&vertex, text("%s out uint %s;\n", qualifiers, name),
                       text("%s = %s;\n", name, value));
                append(&last, text("%s in uint %s;\n", qualifiers, name), "");
                value = name;
            }
            append(&last, "", text("words[first + %u] = %s;\n", probe.word_count++, value));
        }
    }
    if (bind_point == AT_COMPUTE) {
        probe.pipeline = compute_pipeline(layout, finish(last));
    } else {
        REQUIRE(t.features.fragmentStoresAndAtomics);
        probe.pipeline = graphics_pipeline(finish(vertex), finish(last), .layout = layout,
                                           .no_color = true, .assembly = TOPOLOGY(POINT_LIST));
    }
    return probe;
}

void record_probe(struct probe probe)
{
    vkCmdBindPipeline(t.cmd, probe.bind_point, probe.pipeline);
    vkCmdBindDescriptorSets(t.cmd, probe.bind_point, probe.layout, 0, 1, &own.set, 0, NULL);
    PUSH_CONSTANTS(probe.layout, uint32_t, own.word_count);
    own.word_count += probe.word_count;
    EXPECT(own.word_count <= MAX_WORDS);
    if (probe.bind_point == AT_COMPUTE)
        vkCmdDispatch(t.cmd, 1, 1, 1);
    else
        draw(1);
}

void run_probe(struct probe probe)
{
    if (probe.bind_point == AT_GRAPHICS)
        begin_rendering(NULL, NULL);
    record_probe(probe);
    if (probe.bind_point == AT_GRAPHICS)
        end_rendering();
}

void expect_read_at(const char *file, int line, uint32_t count, const uint32_t *words)
{
    submit();
    expect_equal_at(file, line, "the number of words read", own.word_count, count);
    expect_words_at(file, line, own.words.words, count, words);
    memset(own.words.data, 0xee, own.words.size);
    own.word_count = 0;
}
