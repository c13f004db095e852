#include "shader/ir/float_controls.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/types.h"

#define MAX_FLOAT_MODES 32

struct ir_float_mode {
    struct ir_float_mode *next;
    uint32_t number;
    uint32_t kind;
    uint32_t target; /* a count of bits, or for a default the id of a type */
    uint32_t flags;  /* the id of a default's mask */
};

void ir_add_float_mode(struct ir_module *m, uint32_t kind, const uint32_t *args, uint32_t count)
{
    bool is_default = kind == MODE_FAST_MATH_DEFAULT;
    if (!is_default &&
        (kind < SpvExecutionModeDenormPreserve || kind > SpvExecutionModeRoundingModeRTZ))
        return;
    uint32_t number = m->float_modes ? m->float_modes->number + 1 : 0;
    if (count != 1u + is_default || number == MAX_FLOAT_MODES)
        ir_fail(m, "execution mode %u is malformed or repeated", kind);

    struct ir_float_mode *mode = ir_alloc(m, 1, sizeof(*mode));
    *mode = (struct ir_float_mode){m->float_modes, number, kind, args[0], args[count - 1]};
    m->float_modes = mode;
}

bool ir_has_float_mode(const struct ir_module *m, SpvExecutionMode kind, uint32_t bits)
{
    for (const struct ir_float_mode *mode = m->float_modes; mode; mode = mode->next) {
        if (mode->kind == kind && mode->target == bits)
            return true;
    }
    return false;
}

static uint32_t strictness_of_type(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    while (def->op == SpvOpTypeMatrix || def->op == SpvOpTypeVector)
        def = ir_def(m, def->args[0]);
    if (def->op != SpvOpTypeFloat)
        return 0;

    for (const struct ir_float_mode *mode = m->float_modes; mode; mode = mode->next) {
        if (mode->kind == MODE_FAST_MATH_DEFAULT && ir_def(m, mode->target) == def)
            return ~(uint32_t)ir_constant_bits(m, mode->flags) & STRICT_ALL;
    }
    bool kept = ir_has_float_mode(m, SpvExecutionModeSignedZeroInfNanPreserve, def->args[0]);
    return kept ? STRICT_SPECIALS : 0;
}

uint32_t ir_strictness_of(struct ir_module *m, const struct ir_instr *instr)
{
    if (ir_has_decoration(m, instr->id, IR_NO_MEMBER, SpvDecorationFPFastMathMode)) {
        uint32_t mask = ir_decoration(m, instr->id, IR_NO_MEMBER, SpvDecorationFPFastMathMode, 0);
        return mask & SpvFPFastMathModeFastMask ? 0 : ~mask & STRICT_ALL;
    }
    if (!m->float_modes || !instr->type)
        return 0;

    uint32_t strictness = strictness_of_type(m, instr->type);
    for (uint32_t i = 0; i < instr->count; i++) {
        if (ir_operand_kind(instr->op, i) == OPERAND_VALUE)
            strictness |= strictness_of_type(m, ir_type_of(m, instr->args[i]));
    }
    return strictness;
}
