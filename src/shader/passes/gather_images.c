#include "shader/passes/gather_images.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/image_operation.h"
#include "shader/passes/lower_blocks.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/retype_atomics.h"
#include "shader/passes/word_access.h"
#include "shader/passes/word_arrays.h"

#define SAMPLE_AXIS 3

void order_images_as_buffers(struct ir_module *m)
{
    FOR_EACH_INSTR (instr, m) {
        if (instr->op != SpvOpMemoryBarrier && instr->op != SpvOpControlBarrier)
            continue;
        uint32_t *semantics = &instr->args[instr->count - 1];
        const uint32_t bits = (uint32_t)ir_constant_bits(m, *semantics);
        if (bits & SpvMemorySemanticsImageMemoryMask)
            *semantics = ir_uint(m, bits | SpvMemorySemanticsUniformMemoryMask);
    }
}

static uint32_t load_own_word(const struct operation *o, uint32_t word)
{
    struct ir_module *m = &o->s->m;
    const uint32_t last = declaration_size(o->use->member) - 1;
    return load_word_at(o->s, WORDS_PARAMS, first_index(o->s->t, o->use->member) + word,
                        ir_multiply(m, index_in_declaration(m, o->use), GATHERED_WORD_COUNT),
                        GATHERED_WORD_COUNT * last + 1);
}

static uint32_t bound_of(const struct operation *o, uint32_t axis)
{
    return load_own_word(o, GATHERED_WORD_BOUNDS + axis);
}

static uint32_t size_of(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t size[3] = {0};
    for (uint32_t axis = 0; axis < o->dim->size_width; axis++)
        size[axis] = bound_of(o, axis);
    if (o->dim->spirv == SpvDimCube && o->dim->arrayed)
        size[2] = ir_binary(m, SpvOpUDiv, size[2], ir_uint(m, CUBE_FACES));
    return ir_vector(m, size, o->dim->size_width);
}

struct texel_place {
    uint32_t first_word;
    uint32_t is_inside;
};

static struct texel_place find_texel(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t coordinates[SAMPLE_AXIS + 1] = {0};
    for (uint32_t axis = 0; axis < o->dim->texel_width; axis++)
        coordinates[axis] = ir_lanes(m, o->coordinate, axis, 1);
    if (o->dim->multisampled)
        coordinates[SAMPLE_AXIS] =
            o->op == SpvOpImageTexelPointer ? o->extra : o->operands[SpvImageOperandsSampleShift];

    uint32_t number = 0, is_inside = 0;
    for (uint32_t axis = ARRAY_SIZE(coordinates); axis--;) {
        if (number)
            number = ir_binary(m, SpvOpIMul, number, bound_of(o, axis));
        if (!coordinates[axis])
            continue;
        const uint32_t coordinate = ir_to_uint(m, coordinates[axis]);
        number = ir_sum(m, number, coordinate);
        is_inside =
            ir_both(m, is_inside, ir_compare(m, SpvOpULessThan, coordinate, bound_of(o, axis)));
    }
    const uint32_t words = ir_multiply(m, number, gathered_texel_words(o->use->member));
    return (struct texel_place){ir_sum(m, load_own_word(o, GATHERED_WORD_FIRST), words), is_inside};
}

static uint32_t word_pointer(const struct operation *o, uint32_t index)
{
    return ir_chain(&o->s->m, word_block_pointer(o->s, o->use), &index, 1);
}

static uint32_t load_texel(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const struct texel_place place = find_texel(o);
    const uint32_t first = ir_or_zero(m, place.is_inside, place.first_word);
    uint32_t words[4];
    for (uint32_t i = 0; i < ARRAY_SIZE(words); i++)
        words[i] = i < gathered_texel_words(o->use->member)
                       ? load_buffer_word(o->s, o->use, ir_add(m, first, i))
                       : ir_uint(m, 0);
    const uint32_t texel = ir_or_zero(m, place.is_inside, ir_vector(m, words, ARRAY_SIZE(words)));
    return as_view_shows(o, ir_cast_lanes(m, kind_type(m, o->use->member->kind), texel));
}

/* A store or an atomic. */
static uint32_t change_texel(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const struct texel_place place = find_texel(o);
    const struct ir_closure closure = ir_begin_closure(m, o->use->instr->type);
    const uint32_t merge = ir_begin_if(m, place.is_inside);
    uint32_t result = 0;
    if (o->op == SpvOpImageTexelPointer) {
        result = emit_atomic(m, o->use->instr, word_pointer(o, place.first_word));
    } else {
        const uint32_t words = ir_cast_lanes(m, m->uint_type, o->extra);
        const uint32_t width = ir_width(m, ir_type_of(m, words));
        for (uint32_t i = 0; i < MIN(width, gathered_texel_words(o->use->member)); i++)
            ir_store(m, word_pointer(o, ir_add(m, place.first_word, i)), ir_lanes(m, words, i, 1));
    }
    ir_return(m, result);
    ir_end_if(m, merge);
    return ir_end_closure(m, closure);
}

static uint32_t lower(const struct operation *o)
{
    switch (o->op) {
    case SpvOpImageQuerySize:
        return size_of(o);
    case SpvOpImageQuerySamples:
        return bound_of(o, SAMPLE_AXIS);
    case SpvOpImageRead:
        return load_texel(o);
    default:
        return change_texel(o);
    }
}

void lower_gathered_image(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    struct operation o = {.s = s, .use = use, .dim = &dim_infos[use->member->dim]};
    unpack_operation(m, image_operation(m, use->instr), &o);
    ir_replace(m, use->instr, as_result(&o, lower(&o)));
}
