#include "shader/passes/lower_blocks.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/lower_to_words.h"

#include <string.h>

/* SPIRV-Cross drops the qualifier, so it travels in the block's name. */
#define VOLATILE_PREFIX "Volatile_"

static void declare_block(struct stage *s, struct declaration *declaration, uint32_t block)
{
    struct ir_module *m = &s->m;
    bool uniform = declaration->slot_class == SLOT_UNIFORM_BLOCK;
    ir_decorate(m, block, SpvDecorationBlock);
    m->ids[block].name = declaration_name(s, declaration, "Block");
    declare_variable(s, declaration,
                     uniform ? SpvStorageClassUniform : SpvStorageClassStorageBuffer, block);
}

/* Each declaration has a struct of its own, since the block's name is the struct's. */
static uint32_t copy_struct(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *original = ir_def(m, type);
    uint32_t copy = ir_unique(m, SpvOpTypeStruct, 0, 0, original->args, original->count);
    for (const struct ir_decoration *each = m->ids[type].decorations; each; each = each->next) {
        if (each->member != IR_NO_MEMBER)
            ir_add_decoration(m, copy, *each);
    }
    return copy;
}

static uint32_t word_block_type(struct stage *s, const struct declaration *declaration)
{
    struct ir_module *m = &s->m;
    bool uniform = declaration->slot_class == SLOT_UNIFORM_BLOCK;
    uint32_t array;
    if (uniform) {
        uint32_t size_bytes =
            MIN(declaration->size_bytes, s->t->request->limits->uniform_block_bytes);
        uint32_t length = ir_uint(m, (uint32_t)div_round_up(MAX(size_bytes, 1), 16));
        array = ir_unique(m, SpvOpTypeArray, 0, 0,
                          IR_WORDS(ir_vector_type(m, m->uint_type, 4), length));
    } else {
        array = ir_unique(m, SpvOpTypeRuntimeArray, 0, 0, IR_WORDS(m->uint_type));
    }
    ir_decorate_with(m, array, SpvDecorationArrayStride, uniform ? 16 : 4);

    uint32_t block = ir_unique(m, SpvOpTypeStruct, 0, 0, &array, 1);
    ir_add_decoration(m, block,
                      (struct ir_decoration){.kind = SpvDecorationOffset, .has_value = true});
    return block;
}

uint32_t word_block_pointer(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    if (!use->declaration->variable) {
        /* A narrow store is an atomic, which reads. */
        use->declaration->read |= m->has_narrow_types;
        declare_block(s, use->declaration, word_block_type(s, use->declaration));
    }
    return ir_chain(m, declared_pointer(m, use), IR_WORDS(ir_uint(m, 0)));
}

static void mark_volatile(struct ir_module *m, uint32_t variable)
{
    uint32_t block = ir_pointee(m, variable);
    const char **name = &m->ids[ir_is_array(m, block) ? ir_part_type(m, block, 0) : block].name;
    if (strncmp(*name, VOLATILE_PREFIX, strlen(VOLATILE_PREFIX)) != 0)
        *name = ir_format(m, VOLATILE_PREFIX "%s", *name);
}

void lower_buffer_use(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    struct ir_path path;
    ir_trace(m, use->instr->args[0], &path);
    uint32_t block = ir_pointee(m, path.variable);
    uint32_t skipped = ir_is_array(m, block) && path.count;
    if (skipped)
        block = ir_part_type(m, block, 0);

    struct declaration *declaration = use->declaration;
    if (!declaration || !declaration->block) {
        lower_to_words(s, use, block, path.indices + skipped, path.count - skipped);
    } else {
        if (!declaration->variable)
            declare_block(s, declaration, copy_struct(m, block));
        use->instr->args[0] =
            ir_chain(m, declared_pointer(m, use), path.indices + skipped, path.count - skipped);
    }
    if (declaration && declaration->variable && declaration->slot_class == SLOT_STORAGE_BLOCK &&
        (use->instr->is_volatile || ir_is_volatile(m, path.variable) || ir_is_volatile(m, block)))
        mark_volatile(m, declaration->variable);
}

void spell_volatile_blocks(char *glsl)
{
    static const char marked[] = "buffer " VOLATILE_PREFIX, spelled[] = "volatile buffer ";
    _Static_assert(sizeof(marked) == sizeof(spelled), "the text stays in place");
    for (char *at = glsl; (at = strstr(at, marked));)
        memcpy(at, spelled, sizeof(spelled) - 1);
}
