#include "shader/passes/declare_images.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/decode_texels.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/image_operation.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/word_arrays.h"

#define TABLE_HEADER_WORDS 2

static uint32_t opaque_type(struct ir_module *m, enum slot_dim dim, enum number_kind kind,
                            bool shadow, const SpvImageFormat *storage_format)
{
    const struct dim_info *info = &dim_infos[dim];
    uint32_t image = ir_intern(m, SpvOpTypeImage, 0,
                               IR_WORDS(kind_type(m, kind), info->spirv, shadow, info->arrayed,
                                        info->multisampled, storage_format ? 2 : 1,
                                        storage_format ? *storage_format : SpvImageFormatUnknown));
    return storage_format ? image : ir_intern(m, SpvOpTypeSampledImage, 0, &image, 1);
}

bool poses_as_float(const struct stage *s, const struct declaration *declaration)
{
    return declaration->slot_class == SLOT_TEXTURE_HANDLE &&
           QUIRK(s->t->request->limits, handles_have_one_shape);
}

static uint32_t declared_type(struct stage *s, const struct declaration *declaration)
{
    enum number_kind kind = poses_as_float(s, declaration) ? KIND_FLOAT : declaration->kind;
    return opaque_type(&s->m, declaration->dim, kind, declaration->shadow == SHADOW_YES,
                       is_storage_image(declaration) ? &declaration->format : NULL);
}

uint32_t image_of(struct ir_module *m, uint32_t object)
{
    const struct ir_instr *type = ir_def(m, ir_type_of(m, object));
    return type->op == SpvOpTypeSampledImage ? IR_OP(m, Image, type->args[0], object) : object;
}

static uint32_t table_word(struct stage *s, const struct use *use, uint32_t index)
{
    struct ir_module *m = &s->m;
    if (!use->declaration->variable)
        declare_variable(s, use->declaration, SpvStorageClassUniformConstant,
                         opaque_type(m, DIM_BUFFER, KIND_UINT, false, NULL));
    return fetch_word(m, image_of(m, ir_load(m, use->declaration->variable)), index);
}

/* A table starts at its span's first element. */
static uint32_t element_in(struct ir_module *m, const struct reference *reference, struct span span)
{
    return reference->span.count ? ir_add(m, element_of(m, reference), 0 - span.first)
                                 : ir_uint(m, 0);
}

/* See SOURCE_TEXTURE_TABLE. */
static uint32_t table_entry(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    uint32_t resources = table_word(s, use, ir_uint(m, 0));
    uint32_t resource =
        IR_GLSL(m, UMin, m->uint_type, element_in(m, &use->resource, use->declaration->resource),
                resources);
    uint32_t row = table_word(s, use, ir_add(m, resource, TABLE_HEADER_WORDS));

    uint32_t column = ir_add(m, resources, TABLE_HEADER_WORDS + 1);
    if (use->declaration->sampler.count) {
        uint32_t sampler = element_in(m, &use->sampler, use->declaration->sampler);
        sampler = IR_GLSL(m, UMin, m->uint_type, sampler, table_word(s, use, ir_uint(m, 1)));
        column = ir_binary(m, SpvOpIAdd, column, sampler);
    }
    return ir_binary(m, SpvOpIAdd, row, table_word(s, use, column));
}

static void load_handle_words(struct stage *s, const struct use *use, enum handle_word first,
                              uint32_t words[2])
{
    struct ir_module *m = &s->m;
    const struct declaration *declaration = use->declaration;
    if (declaration->table) {
        uint32_t entry = table_entry(s, use);
        for (uint32_t i = 0; i < 2; i++)
            words[i] = table_word(s, use, ir_add(m, entry, first + i));
        return;
    }

    uint32_t index = index_in_declaration(m, use);
    uint32_t last = declaration_size(declaration) - 1;
    if (ir_is_constant(m, index)) {
        index = ir_uint(m, HANDLE_WORD_COUNT * (uint32_t)ir_constant_bits(m, index));
    } else {
        /* A handle that is not one could take the whole GL down. */
        index = IR_GLSL(m, UMin, m->uint_type, index, ir_uint(m, last));
        index = ir_binary(m, SpvOpIMul, index, ir_uint(m, HANDLE_WORD_COUNT));
    }
    for (uint32_t i = 0; i < 2; i++)
        words[i] = load_word_at(s, WORDS_PARAMS, first_index(s->t, declaration) + first + i, index,
                                HANDLE_WORD_COUNT * last + 1);
}

static uint32_t bit_field(struct ir_module *m, uint32_t word, int32_t first, int32_t count)
{
    uint32_t bits =
        IR_OP(m, BitFieldUExtract, m->uint_type, word, ir_int(m, first), ir_int(m, count));
    return ir_bitcast(m, m->int_type, bits);
}

uint32_t query_handle(struct stage *s, const struct use *use, SpvOp query, uint32_t level)
{
    struct ir_module *m = &s->m;
    const struct dim_info *dim = &dim_infos[use->declaration->dim];
    uint32_t words[2];
    load_handle_words(s, use, HANDLE_WORD_XY, words);
    if (query == SpvOpImageQueryLevels || query == SpvOpImageQuerySamples)
        return bit_field(m, words[1], query == SpvOpImageQueryLevels ? 16 : 24, 8);
    if (dim->spirv == SpvDimBuffer)
        return ir_bitcast(m, m->int_type, words[0]);

    uint32_t size[3];
    for (int32_t i = 0; i < dim->size_width; i++) {
        size[i] = bit_field(m, words[i / 2], i % 2 * 16, 16);
        if (level && i < dim->size_width - dim->arrayed)
            size[i] = IR_GLSL(m, SMax, m->int_type, ir_int(m, 1),
                              ir_binary(m, SpvOpShiftRightArithmetic, size[i], level));
    }
    return ir_vector(m, size, dim->size_width);
}

/* Only a variable can carry an image's format, so every handle goes through one. Each use has its
 * own, since SPIRV-Cross moves loads of what it takes for a uniform past stores. */
static uint32_t handle_pointer(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    const struct declaration *declaration = use->declaration;
    uint32_t type = declared_type(s, declaration);
    const char *name = declaration_name(s, declaration, HANDLE_PREFIX);
    uint32_t variable = ir_variable(m, SpvStorageClassUniformConstant, type, name);
    if (is_storage_image(declaration))
        qualify_memory(m, variable, declaration);
    s->required_extensions |= BIT(GLSL_BINDLESS_TEXTURE);
    uint32_t halves[2];
    load_handle_words(s, use, HANDLE_WORD_LOW, halves);
    ir_store(m, variable, IR_OP(m, UConvert, type, ir_vector(m, halves, 2)));
    return variable;
}

uint32_t opaque_pointer(struct stage *s, const struct use *use)
{
    struct declaration *declaration = use->declaration;
    if (is_handle(declaration))
        return handle_pointer(s, use);
    if (!declaration->variable)
        declare_variable(s, declaration, SpvStorageClassUniformConstant,
                         declared_type(s, declaration));
    return declared_pointer(&s->m, use);
}

uint32_t load_image_param(struct stage *s, const struct use *use)
{
    if (!use->declaration->table)
        return load_slot_param(s, use);
    return table_word(s, use, ir_add(&s->m, table_entry(s, use), HANDLE_WORD_COUNT));
}
