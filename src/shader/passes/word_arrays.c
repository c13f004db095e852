#include "shader/passes/word_arrays.h"

static const char *const names[WORD_ARRAY_COUNT] = {
    [WORDS_PUSH] = "vkongl_push",
    [WORDS_SYSTEM] = "vkongl_system",
    [WORDS_PARAMS] = "vkongl_params",
};

/* Binding a range of a mapped ring costs GL less than new uniforms do, but only for a program's
 * one block: Mesa binds all of them again when one changes. */
static bool pushes_take_a_block(const struct translation *t)
{
    for (uint32_t i = 0; i < t->interface.slot_count; i++) {
        if (t->slots[i].slot_class == SLOT_UNIFORM_BLOCK && t->slots[i].source == SOURCE_BUFFER)
            return false;
    }
    return t->request->limits->maps_persistently;
}

static bool is_block(const struct translation *t, enum word_array array)
{
    return array == WORDS_PUSH && t->interface.push_block != SHADER_NONE;
}

static uint32_t declare_push_block(struct stage *s, uint32_t array_type)
{
    struct ir_module *m = &s->m;
    ir_decorate_with(m, array_type, SpvDecorationArrayStride, 4 * sizeof(uint32_t));
    uint32_t type = ir_unique(m, SpvOpTypeStruct, 0, 0, &array_type, 1);
    m->ids[type].name = "vkongl_pushed";
    ir_decorate(m, type, SpvDecorationBlock);
    ir_add_decoration(m, type,
                      (struct ir_decoration){.kind = SpvDecorationOffset, .has_value = true});
    uint32_t variable = ir_variable(m, SpvStorageClassUniform, type, names[WORDS_PUSH]);
    ir_decorate_with(m, variable, SpvDecorationBinding, s->t->interface.push_block);
    return variable;
}

static void declare_array(struct stage *s, enum word_array array)
{
    struct ir_module *m = &s->m;
    if (array == WORDS_PUSH && pushes_take_a_block(s->t))
        s->t->interface.push_block = 0;

    /* The length is a constant of its own, which is set when all the stages have had their say. */
    uint32_t length = ir_unique(m, SpvOpConstant, m->uint_type, 0, IR_WORDS(1));
    uint32_t uvec4 = ir_vector_type(m, m->uint_type, 4);
    uint32_t type = ir_unique(m, SpvOpTypeArray, 0, 0, IR_WORDS(uvec4, length));
    s->words[array].length = length;
    s->words[array].variable =
        is_block(s->t, array) ? declare_push_block(s, type)
                              : ir_variable(m, SpvStorageClassUniformConstant, type, names[array]);
}

uint32_t word_array(struct stage *s, enum word_array array, uint32_t word_count)
{
    uint32_t *vec4_count = &s->t->interface.vec4_count[array];
    *vec4_count = MAX(*vec4_count, (uint32_t)div_round_up(word_count, 4));
    if (!s->words[array].variable)
        declare_array(s, array);
    uint32_t variable = s->words[array].variable;
    return is_block(s->t, array) ? ir_chain(&s->m, variable, IR_WORDS(ir_uint(&s->m, 0)))
                                 : variable;
}

uint32_t load_word(struct stage *s, enum word_array array, uint32_t word)
{
    struct ir_module *m = &s->m;
    uint32_t variable = word_array(s, array, word + 1);
    return ir_load(m, ir_chain(m, variable, IR_WORDS(ir_uint(m, word / 4), ir_uint(m, word % 4))));
}

uint32_t load_word_at(struct stage *s, enum word_array array, uint32_t first, uint32_t index,
                      uint32_t count)
{
    struct ir_module *m = &s->m;
    if (ir_is_constant(m, index))
        return load_word(s, array, first + (uint32_t)ir_constant_bits(m, index));

    uint32_t variable = word_array(s, array, first + count);
    uint32_t word = ir_add(m, index, first);
    uint32_t vec4 = ir_binary(m, SpvOpShiftRightLogical, word, ir_uint(m, 2));
    uint32_t lane = ir_binary(m, SpvOpBitwiseAnd, word, ir_uint(m, 3));
    return ir_load(m, ir_chain(m, variable, IR_WORDS(vec4, lane)));
}

void size_word_arrays(struct stage *s)
{
    uint64_t components = 0;
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++) {
        if (!s->words[array].variable)
            continue;
        uint32_t vec4_count = s->t->interface.vec4_count[array];
        ir_def(&s->m, s->words[array].length)->args[0] = vec4_count;
        components += is_block(s->t, array) ? 0 : 4 * (uint64_t)vec4_count;
    }

    uint32_t limit = s->t->request->limits->uniform_components;
    if (components > limit)
        ir_fail(&s->m, "it needs %llu uniform components, and GL's limit is %u",
                (unsigned long long)components, limit);
}
