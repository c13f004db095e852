#include "shader/passes/word_access.h"
#include "shader/contract/ranges.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/decode_texels.h"
#include "shader/passes/lower_blocks.h"
#include "shader/passes/retype_atomics.h"
#include "shader/passes/word_arrays.h"

#define VEC4_BYTES 16

/* Neighbouring elements, which are words or uvec4s, and are in or out of range together. */
struct run {
    uint32_t first;    /* the id of an index */
    uint32_t in_range; /* the id of a condition, or 0 */
};

static bool is_buffer(const struct use *use)
{
    return use->resource.span.binding != SHADER_NONE && use->needs.source == SOURCE_BUFFER;
}

static bool holds_vec4s(const struct use *use)
{
    return !is_buffer(use) || use->declaration->slot_class == SLOT_UNIFORM_BLOCK;
}

bool needs_range_check(const struct stage *s, const struct use *use)
{
    const struct shader_request *request = s->t->request;
    const struct declaration *declaration = use->declaration;
    bool has_own_block = !use->member && !(declaration && declaration->slot_class == SLOT_TEXTURE);
    if (!is_buffer(use) || (has_own_block && gl_checks_ranges(request->limits)))
        return false;
    /* A window's buffer object holds nothing but the program's own memory, and a GL that checks a
     * range, however loosely, stays inside that. */
    if (request->bindings[use->resource.span.binding].set == SHADER_ADDRESS_SET)
        return !has_own_block || !(request->limits->confines_accesses ||
                                   QUIRK(request->limits, range_checks_are_doubled));
    /* A null uniform block is bound to zeros, which nothing can write to. */
    bool may_be_null = request->options.null_descriptors &&
                       !(has_own_block && use->needs.slot_class == SLOT_UNIFORM_BLOCK);
    return request->options.robust_buffers || may_be_null;
}

static bool checks_each_word(const struct stage *s, const struct use *use)
{
    return s->t->request->options.robust_buffers == ROBUST_EXACT && needs_range_check(s, use);
}

static struct byte_offset words_after(struct byte_offset at, uint32_t count)
{
    at.constant += count * WORD_BYTES;
    return at;
}

static uint32_t element_at(struct ir_module *m, struct byte_offset at, uint32_t element_bytes)
{
    if (at.index && at.unit < element_bytes) {
        at.index = ir_add(m, at.index, at.constant / at.unit);
        return offset_index_in(m, at, element_bytes);
    }
    return ir_sum(m, offset_index_in(m, at, element_bytes),
                  ir_uint(m, at.constant / element_bytes));
}

/* A range counts up to its last element, as the robust access size alignments say. All but the
 * comparison is uniform, and shared by the runs of one length. */
static uint32_t check_range(struct stage *s, const struct use *use, uint32_t first, uint32_t count,
                            uint32_t element_bytes)
{
    struct ir_module *m = &s->m;
    uint32_t range = ir_add(m, load_slot_param(s, use), element_bytes - 1);
    uint32_t starts = ir_shift_down(m, range, (uint32_t)__builtin_ctz(element_bytes));
    if (count > 1)
        starts =
            ir_add(m, IR_GLSL(m, UMax, m->uint_type, starts, ir_uint(m, count - 1)), 1 - count);
    return ir_compare(m, SpvOpULessThan, first, starts);
}

/* Asks replay to cover a constant place in a uniform block, if it can. */
static bool pad_to(struct stage *s, const struct use *use, uint32_t vec4)
{
    if (!holds_vec4s(use) || use->member || !ir_is_constant(&s->m, vec4))
        return false;
    const struct declaration *declaration = use->declaration;
    uint64_t start = ir_constant_bits(&s->m, vec4) * VEC4_BYTES;
    if (start >= MIN(declaration->size_bytes, MAX_PADDED_BYTES))
        return false;

    /* A block's last vec4 need not be whole. */
    uint32_t end = MIN((uint32_t)start + VEC4_BYTES, declaration->size_bytes);
    struct shader_slot *slots = &s->t->slots[declaration->first_slot];
    for (uint32_t i = 0; i < declaration_size(declaration); i++)
        slots[i].element_count = MAX(slots[i].element_count, end);
    return true;
}

static struct run open_run(struct stage *s, const struct use *use, struct byte_offset at,
                           uint32_t count)
{
    uint32_t element_bytes = holds_vec4s(use) ? VEC4_BYTES : WORD_BYTES;
    struct run run = {.first = element_at(&s->m, at, element_bytes)};
    if (needs_range_check(s, use) && !pad_to(s, use, run.first))
        run.in_range = check_range(s, use, run.first, count, element_bytes);
    return run;
}

/* Where the descriptor's range starts in a block that it shares with others. */
static uint32_t add_base(struct stage *s, const struct use *use, uint32_t index)
{
    struct byte_offset base = {is_buffer(use) ? buffer_base(s, use) : 0, 1, 0};
    uint32_t elements = offset_index_in(&s->m, base, holds_vec4s(use) ? VEC4_BYTES : WORD_BYTES);
    return ir_sum(&s->m, elements, index);
}

static uint32_t element_pointer(struct stage *s, const struct use *use, uint32_t index)
{
    struct ir_module *m = &s->m;
    uint32_t array;
    if (is_buffer(use)) {
        array = word_block_pointer(s, use);
    } else if (use->declaration) {
        array = word_array(s, WORDS_PARAMS, 1);
        index = ir_add(m, index, first_index(s->t, use->declaration) / 4);
    } else {
        uint64_t end = ir_is_constant(m, index) ? (ir_constant_bits(m, index) + 1) * VEC4_BYTES
                                                : use->needs.size_bytes;
        end = MAX(MIN(end, SHADER_MAX_PUSH_BYTES), 1);
        array = word_array(s, WORDS_PUSH, (uint32_t)div_round_up(end, WORD_BYTES));
    }
    return ir_chain(m, array, &index, 1);
}

/* A load that is out of range goes to the block's start. */
static uint32_t safe_index(struct stage *s, const struct use *use, struct run run)
{
    return add_base(s, use, ir_or_zero(&s->m, run.in_range, run.first));
}

static uint32_t load_from_vec4(struct stage *s, const struct use *use, struct byte_offset at,
                               uint32_t count)
{
    struct ir_module *m = &s->m;
    struct run run = open_run(s, use, at, 1);
    uint32_t pointer = element_pointer(s, use, safe_index(s, use, run));
    if (!at.index || at.unit == VEC4_BYTES) {
        uint32_t lane = at.constant % VEC4_BYTES / WORD_BYTES;
        return ir_or_zero(m, run.in_range, ir_lanes(m, ir_load(m, pointer), lane, count));
    }
    uint32_t lane = ir_binary(m, SpvOpBitwiseAnd, element_at(m, at, WORD_BYTES), ir_uint(m, 3));
    return ir_or_zero(m, run.in_range, ir_load(m, ir_chain(m, pointer, &lane, 1)));
}

uint32_t load_buffer_word(struct stage *s, const struct use *use, uint32_t index)
{
    struct ir_module *m = &s->m;
    if (use->declaration->slot_class != SLOT_TEXTURE)
        return ir_load(m, ir_chain(m, word_block_pointer(s, use), &index, 1));
    const uint32_t texture = image_of(m, ir_load(m, opaque_pointer(s, use)));
    if (s->t->request->limits->buffer_texel_words == 1)
        return fetch_word(m, texture, index);
    const uint32_t texel = IR_OP(m, ImageFetch, ir_vector_type(m, m->uint_type, 4), texture,
                                 ir_bitcast(m, m->int_type, ir_shift_down(m, index, 2)));
    return IR_OP(m, VectorExtractDynamic, m->uint_type, texel,
                 ir_binary(m, SpvOpBitwiseAnd, index, ir_uint(m, 3)));
}

static uint32_t load_run(struct stage *s, const struct use *use, struct byte_offset at,
                         uint32_t count)
{
    struct ir_module *m = &s->m;
    struct run run = open_run(s, use, at, count);
    uint32_t first = safe_index(s, use, run);
    uint32_t words[4];
    for (uint32_t i = 0; i < count; i++)
        words[i] = load_buffer_word(s, use, ir_add(m, first, i));
    return ir_or_zero(m, run.in_range, ir_vector(m, words, count));
}

uint32_t load_words(struct stage *s, const struct use *use, struct byte_offset at, uint32_t count)
{
    if (holds_vec4s(use)) {
        bool lane_is_known = !at.index || at.unit == VEC4_BYTES;
        if (count == 1 || (lane_is_known && at.constant % VEC4_BYTES / WORD_BYTES + count <= 4))
            return load_from_vec4(s, use, at, count);
    } else if (count == 1 || !checks_each_word(s, use)) {
        return load_run(s, use, at, count);
    }

    uint32_t words[4];
    for (uint32_t i = 0; i < count; i++)
        words[i] = load_words(s, use, words_after(at, i), 1);
    return ir_vector(&s->m, words, count);
}

/* What is emitted between these two runs only if the run is in range. */
struct guard {
    struct ir_closure closure;
    uint32_t merge;
    uint32_t first; /* the index of the run's first word */
};

static struct guard begin_guard(struct stage *s, const struct use *use, struct byte_offset at,
                                uint32_t count)
{
    struct run run = open_run(s, use, at, count);
    struct guard guard = {.first = add_base(s, use, run.first)};
    if (run.in_range) {
        guard.closure = ir_begin_closure(&s->m, use->instr->type);
        guard.merge = ir_begin_if(&s->m, run.in_range);
    }
    return guard;
}

static uint32_t end_guard(struct ir_module *m, struct guard guard, uint32_t result)
{
    if (!guard.merge)
        return result;
    ir_return(m, result);
    ir_end_if(m, guard.merge);
    return ir_end_closure(m, guard.closure);
}

void store_words(struct stage *s, const struct use *use, struct byte_offset at, uint32_t words)
{
    struct ir_module *m = &s->m;
    uint32_t count = ir_width(m, ir_type_of(m, words));
    if (count > 1 && checks_each_word(s, use)) {
        for (uint32_t i = 0; i < count; i++)
            store_words(s, use, words_after(at, i), ir_extract(m, words, i));
        return;
    }

    struct guard guard = begin_guard(s, use, at, count);
    for (uint32_t i = 0; i < count; i++)
        ir_store(m, element_pointer(s, use, ir_add(m, guard.first, i)), ir_lanes(m, words, i, 1));
    end_guard(m, guard, 0);
}

void store_bits(struct stage *s, const struct use *use, struct byte_offset at, uint32_t mask,
                uint32_t bits)
{
    struct guard guard = begin_guard(s, use, at, 1);
    emit_masked_store(&s->m, element_pointer(s, use, guard.first), mask, bits);
    end_guard(&s->m, guard, 0);
}

uint32_t update_word(struct stage *s, const struct use *use, struct byte_offset at)
{
    struct guard guard = begin_guard(s, use, at, 1);
    uint32_t old = emit_atomic(&s->m, use->instr, element_pointer(s, use, guard.first));
    return end_guard(&s->m, guard, old);
}
