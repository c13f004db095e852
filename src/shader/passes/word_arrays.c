#include "shader/passes/word_arrays.h"

static const char *const names[WORD_ARRAY_COUNT] = {
    [WORDS_PUSH] = "vkongl_push",
    [WORDS_SYSTEM] = "vkongl_system",
    [WORDS_PARAMS] = "vkongl_params",
};

uint32_t word_array(struct stage *s, enum word_array array, uint32_t word_count)
{
    struct ir_module *m = &s->m;
    uint32_t *vec4_count = &s->t->interface.vec4_count[array];
    *vec4_count = MAX(*vec4_count, (uint32_t)div_round_up(word_count, 4));
    if (s->words[array].variable)
        return s->words[array].variable;

    /* The length is a constant of its own, which is set when all the stages have had their say. */
    uint32_t length = ir_unique(m, SpvOpConstant, m->uint_type, 0, IR_WORDS(1));
    uint32_t uvec4 = ir_vector_type(m, m->uint_type, 4);
    uint32_t type = ir_unique(m, SpvOpTypeArray, 0, 0, IR_WORDS(uvec4, length));
    s->words[array].length = length;
    s->words[array].variable = ir_variable(m, SpvStorageClassUniformConstant, type, names[array]);
    return s->words[array].variable;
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
        components += 4 * (uint64_t)vec4_count;
    }

    uint32_t limit = s->t->request->limits->uniform_components;
    if (components > limit)
        ir_fail(&s->m, "it needs %llu uniform components, and GL's limit is %u",
                (unsigned long long)components, limit);
}
