#include "shader/passes/lower_to_words.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/block_layout.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/decode_texels.h"
#include "shader/passes/lower_blocks.h"
#include "shader/passes/retype_atomics.h"
#include "shader/passes/word_arrays.h"

#define WORD_BYTES 4
#define VEC4_BYTES 16

struct address {
    uint32_t dynamic;   /* the id of a byte offset, or 0 */
    uint32_t alignment; /* a power of two that divides it, at most 16 */
    uint32_t constant;
};

/* An open block: what all the words of one access share. */
struct memory {
    uint32_t pointer; /* to an array of uvec4 or of words */
    uint32_t texture; /* or a buffer texture */
    bool vec4s;
    uint32_t dynamic_index; /* the dynamic offset in the array's elements, or 0 */
    uint32_t dynamic_words; /* and in words, where it may fall inside a uvec4 */
    uint32_t in_bounds;     /* the id of a condition, or 0 */
};

static void add_index(struct ir_module *m, struct address *address, uint32_t index, uint32_t stride)
{
    uint32_t term = ir_binary(m, SpvOpIMul, ir_to_uint(m, index), ir_uint(m, stride));
    address->dynamic = address->dynamic ? ir_binary(m, SpvOpIAdd, address->dynamic, term) : term;
    while (stride % address->alignment)
        address->alignment /= 2;
}

static struct address follow(struct ir_module *m, struct layout *layout, const uint32_t *path,
                             uint32_t path_length)
{
    struct address address = {.alignment = VEC4_BYTES};
    for (uint32_t i = 0; i < path_length; i++) {
        uint32_t part = 0;
        if (ir_is_constant(m, path[i]) || ir_op_of(m, layout->type) == SpvOpTypeStruct) {
            part = (uint32_t)ir_constant_bits(m, path[i]);
            address.constant += layout_offset(m, *layout, part);
        } else {
            add_index(m, &address, path[i], layout_stride(m, *layout));
        }
        *layout = layout_part(m, *layout, part);
    }
    return address;
}

/* Checks the whole access at once, as Vulkan allows. One that fails goes to the block's start. */
static uint32_t check_bounds(struct stage *s, const struct use *use, struct address *address,
                             uint32_t size_bytes)
{
    struct ir_module *m = &s->m;
    uint32_t range = load_slot_param(s, use);
    uint32_t start =
        ir_add(m, address->dynamic ? address->dynamic : ir_uint(m, 0), address->constant);
    uint32_t in_bounds;
    if (address->dynamic) {
        uint32_t room =
            ir_binary(m, SpvOpISub, range, IR_GLSL(m, UMin, m->uint_type, start, range));
        in_bounds = ir_compare(m, SpvOpULessThanEqual, ir_uint(m, size_bytes), room);
    } else {
        uint64_t end = MIN((uint64_t)address->constant + size_bytes, UINT32_MAX);
        in_bounds = ir_compare(m, SpvOpULessThanEqual, ir_uint(m, (uint32_t)end), range);
        if (use->declaration->slot_class == SLOT_UNIFORM_BLOCK &&
            end <= use->declaration->size_bytes)
            return in_bounds;
    }

    uint32_t remainder = address->constant % VEC4_BYTES;
    address->dynamic = ir_or_zero(m, in_bounds, ir_add(m, start, 0 - remainder));
    address->constant = remainder;
    return in_bounds;
}

static uint32_t shifted(struct ir_module *m, uint32_t value, uint32_t bits)
{
    return ir_binary(m, SpvOpShiftRightLogical, value, ir_uint(m, bits));
}

/* Push constants and inline blocks move the address to their place in a word array. */
static struct memory open_memory(struct stage *s, const struct use *use, struct address *address,
                                 uint32_t size_bytes)
{
    struct ir_module *m = &s->m;
    const struct declaration *declaration = use->declaration;
    struct memory memory = {.vec4s = true};
    if (!declaration) {
        uint32_t end = address->dynamic ? use->needs.size_bytes : address->constant + size_bytes;
        memory.pointer = word_array(s, WORDS_PUSH, MAX(MIN(end, SHADER_MAX_PUSH_BYTES) / 4, 1));
    } else if (declaration->source == SOURCE_INLINE_BLOCK) {
        memory.pointer = word_array(s, WORDS_PARAMS, 1);
        address->constant += first_index(s->t, declaration) * WORD_BYTES;
    } else if (declaration->slot_class == SLOT_TEXTURE) {
        memory.texture = image_of(m, ir_load(m, opaque_pointer(s, use)));
        memory.vec4s = false;
    } else {
        memory.pointer = word_block_pointer(s, use);
        memory.vec4s = declaration->slot_class == SLOT_UNIFORM_BLOCK;
    }

    if (address->dynamic && memory.vec4s && address->alignment < VEC4_BYTES)
        memory.dynamic_words = shifted(m, address->dynamic, 2);
    else if (address->dynamic)
        memory.dynamic_index = shifted(m, address->dynamic, memory.vec4s ? 4 : 2);
    return memory;
}

static uint32_t element_index(struct ir_module *m, const struct memory *memory, uint32_t offset)
{
    uint32_t index = offset / (memory->vec4s ? VEC4_BYTES : WORD_BYTES);
    return memory->dynamic_index ? ir_add(m, memory->dynamic_index, index) : ir_uint(m, index);
}

static uint32_t word_pointer(struct ir_module *m, const struct memory *memory, uint32_t offset)
{
    if (!memory->vec4s)
        return ir_chain(m, memory->pointer, IR_WORDS(element_index(m, memory, offset)));
    if (!memory->dynamic_words)
        return ir_chain(m, memory->pointer,
                        IR_WORDS(element_index(m, memory, offset),
                                 ir_uint(m, offset % VEC4_BYTES / WORD_BYTES)));

    uint32_t word = ir_add(m, memory->dynamic_words, offset / WORD_BYTES);
    uint32_t lane = ir_binary(m, SpvOpBitwiseAnd, word, ir_uint(m, 3));
    return ir_chain(m, memory->pointer, IR_WORDS(shifted(m, word, 2), lane));
}

static uint32_t load_one_word(struct ir_module *m, const struct memory *memory, uint32_t offset)
{
    if (!memory->texture)
        return ir_load(m, word_pointer(m, memory, offset));
    return fetch_word(m, memory->texture, element_index(m, memory, offset));
}

/* The offset of a word of a scalar or a vector. */
static uint32_t word_offset(struct ir_module *m, struct layout layout, uint32_t word)
{
    uint32_t scalar_words = ir_scalar_bytes(m, layout.type) / WORD_BYTES;
    return layout_offset(m, layout, word / scalar_words) + word % scalar_words * WORD_BYTES;
}

static uint32_t load_words(struct ir_module *m, const struct memory *memory, struct layout layout,
                           uint32_t offset)
{
    uint32_t count = ir_word_count(m, layout.type);
    uint32_t lane = offset % VEC4_BYTES / WORD_BYTES;
    bool narrow = ir_scalar_bytes(m, layout.type) == WORD_BYTES;
    if (narrow && memory->vec4s && !memory->dynamic_words && !layout.row_major &&
        lane + count <= 4) {
        uint32_t index = element_index(m, memory, offset);
        uint32_t vec4 = ir_load(m, ir_chain(m, memory->pointer, &index, 1));
        return ir_bitcast(m, layout.type, ir_lanes(m, vec4, lane, count));
    }

    uint32_t words[IR_MAX_VECTOR_WORDS];
    for (uint32_t i = 0; i < count; i++)
        words[i] = load_one_word(m, memory, offset + word_offset(m, layout, i));
    return narrow ? ir_bitcast(m, layout.type, ir_vector(m, words, count))
                  : ir_from_words(m, layout.type, words);
}

static uint32_t load(struct ir_module *m, const struct memory *memory, struct layout layout,
                     uint32_t offset)
{
    if (!ir_is_aggregate(m, layout.type))
        return ir_or_zero(m, memory->in_bounds, load_words(m, memory, layout, offset));

    uint32_t count = ir_part_count(m, layout.type);
    uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
    for (uint32_t i = 0; i < count; i++)
        parts[i] = load(m, memory, layout_part(m, layout, i), offset + layout_offset(m, layout, i));
    return ir_emit(m, SpvOpCompositeConstruct, layout.type, parts, count);
}

static void store(struct ir_module *m, const struct memory *memory, struct layout layout,
                  uint32_t offset, uint32_t value)
{
    if (ir_is_aggregate(m, layout.type)) {
        for (uint32_t i = 0; i < ir_part_count(m, layout.type); i++)
            store(m, memory, layout_part(m, layout, i), offset + layout_offset(m, layout, i),
                  ir_extract(m, value, i));
        return;
    }

    uint32_t words[IR_MAX_VECTOR_WORDS];
    ir_to_words(m, ir_bitcast(m, layout.type, value), words);
    for (uint32_t i = 0; i < ir_word_count(m, layout.type); i++)
        ir_store(m, word_pointer(m, memory, offset + word_offset(m, layout, i)),
                 ir_bitcast(m, m->uint_type, words[i]));
}

static uint32_t array_length(struct stage *s, const struct use *use, struct layout block)
{
    struct ir_module *m = &s->m;
    uint32_t member = use->instr->args[1];
    uint32_t stride = layout_stride(m, layout_part(m, block, member));
    uint32_t start = ir_uint(m, layout_offset(m, block, member));
    uint32_t end = IR_GLSL(m, UMax, m->uint_type, load_slot_param(s, use), start);
    return ir_binary(m, SpvOpUDiv, ir_binary(m, SpvOpISub, end, start), ir_uint(m, stride));
}

static uint32_t write(struct stage *s, const struct use *use, struct layout layout,
                      struct address address)
{
    struct ir_module *m = &s->m;
    struct memory memory = open_memory(s, use, &address, 0);
    if (use->instr->op != SpvOpStore)
        return emit_atomic(m, use->instr, word_pointer(m, &memory, address.constant));
    store(m, &memory, layout, address.constant, use->instr->args[1]);
    return 0;
}

static uint32_t lower(struct stage *s, const struct use *use, struct layout layout,
                      struct address address)
{
    struct ir_module *m = &s->m;
    const struct shader_options *options = &s->t->request->options;
    bool is_buffer = use->declaration && use->declaration->source == SOURCE_BUFFER;
    if (use->instr->op == SpvOpArrayLength && is_buffer)
        return array_length(s, use, layout);

    uint32_t size_bytes = layout_size(m, layout);
    uint32_t in_bounds = 0;
    if (is_buffer && (options->robust_buffers || options->null_descriptors))
        in_bounds = check_bounds(s, use, &address, size_bytes);

    if (!use->needs.written) {
        struct memory memory = open_memory(s, use, &address, size_bytes);
        memory.in_bounds = in_bounds;
        return load(m, &memory, layout, address.constant);
    }
    if (!in_bounds)
        return write(s, use, layout, address);

    struct ir_closure closure = ir_begin_closure(m, use->instr->type);
    uint32_t merge = ir_begin_if(m, in_bounds);
    ir_return(m, write(s, use, layout, address));
    ir_end_if(m, merge);
    return ir_end_closure(m, closure);
}

void lower_to_words(struct stage *s, const struct use *use, uint32_t block, const uint32_t *path,
                    uint32_t path_length)
{
    struct layout layout = {.type = block};
    struct address address = follow(&s->m, &layout, path, path_length);
    ir_replace(&s->m, use->instr, lower(s, use, layout, address));
}
