/* An integer's upper bits are left to hold anything, and are set only for an instruction that
 * depends on them. A half is a float with a value that a half can hold. */
#include "shader/passes/widen_types.h"
#include "shader/ir/half.h"
#include "shader/passes/pack_shared.h"
#include "shader/passes/round_to_half.h"

enum treatment {
    LEAVE,
    ZERO_EXTEND, /* the operands */
    SIGN_EXTEND,
    ROUND,         /* the result, if it is a half */
    ROUND_OR_FUSE, /* unless only instructions of this kind use it, as in a fused multiply-add */
};

struct rule {
    uint32_t first, last;
    enum treatment treatment;
};

static const struct rule core_rules[] = {
    {SpvOpImageSampleImplicitLod, SpvOpImageQueryLod, SIGN_EXTEND},
    {SpvOpConvertSToF, SpvOpConvertSToF, SIGN_EXTEND},
    {SpvOpConvertUToF, SpvOpUConvert, ZERO_EXTEND},
    {SpvOpSConvert, SpvOpSConvert, SIGN_EXTEND},
    {SpvOpFAdd, SpvOpFAdd, ROUND_OR_FUSE},
    {SpvOpFSub, SpvOpFSub, ROUND_OR_FUSE},
    {SpvOpFMul, SpvOpFMul, ROUND_OR_FUSE},
    {SpvOpUDiv, SpvOpUDiv, ZERO_EXTEND},
    {SpvOpSDiv, SpvOpSDiv, SIGN_EXTEND},
    {SpvOpFDiv, SpvOpFDiv, ROUND},
    {SpvOpUMod, SpvOpUMod, ZERO_EXTEND},
    {SpvOpSRem, SpvOpSMod, SIGN_EXTEND},
    {SpvOpFRem, SpvOpFMod, ROUND},
    {SpvOpVectorTimesScalar, SpvOpDot, ROUND_OR_FUSE},
    {SpvOpIAddCarry, SpvOpISubBorrow, ZERO_EXTEND},
    {SpvOpIEqual, SpvOpUGreaterThan, ZERO_EXTEND},
    {SpvOpSGreaterThan, SpvOpSGreaterThan, SIGN_EXTEND},
    {SpvOpUGreaterThanEqual, SpvOpUGreaterThanEqual, ZERO_EXTEND},
    {SpvOpSGreaterThanEqual, SpvOpSGreaterThanEqual, SIGN_EXTEND},
    {SpvOpULessThan, SpvOpULessThan, ZERO_EXTEND},
    {SpvOpSLessThan, SpvOpSLessThan, SIGN_EXTEND},
    {SpvOpULessThanEqual, SpvOpULessThanEqual, ZERO_EXTEND},
    {SpvOpSLessThanEqual, SpvOpSLessThanEqual, SIGN_EXTEND},
    {SpvOpShiftRightLogical, SpvOpShiftRightLogical, ZERO_EXTEND},
    {SpvOpShiftRightArithmetic, SpvOpShiftRightArithmetic, SIGN_EXTEND},
    {SpvOpBitCount, SpvOpBitCount, ZERO_EXTEND},
    {SpvOpDPdx, SpvOpFwidthCoarse, ROUND},
};

static const struct rule extended_rules[] = {
    {GLSLstd450SAbs, GLSLstd450SAbs, SIGN_EXTEND},
    {GLSLstd450SSign, GLSLstd450SSign, SIGN_EXTEND},
    {GLSLstd450Fract, GLSLstd450MatrixInverse, ROUND},
    {GLSLstd450UMin, GLSLstd450UMin, ZERO_EXTEND},
    {GLSLstd450SMin, GLSLstd450SMin, SIGN_EXTEND},
    {GLSLstd450UMax, GLSLstd450UMax, ZERO_EXTEND},
    {GLSLstd450SMax, GLSLstd450SMax, SIGN_EXTEND},
    {GLSLstd450UClamp, GLSLstd450UClamp, ZERO_EXTEND},
    {GLSLstd450SClamp, GLSLstd450SClamp, SIGN_EXTEND},
    {GLSLstd450FMix, GLSLstd450FMix, ROUND_OR_FUSE},
    {GLSLstd450SmoothStep, GLSLstd450SmoothStep, ROUND},
    {GLSLstd450Fma, GLSLstd450Fma, ROUND_OR_FUSE},
    {GLSLstd450Ldexp, GLSLstd450Ldexp, SIGN_EXTEND},
    {GLSLstd450Length, GLSLstd450Refract, ROUND},
    {GLSLstd450FindILsb, GLSLstd450FindILsb, ZERO_EXTEND},
    {GLSLstd450FindSMsb, GLSLstd450FindSMsb, SIGN_EXTEND},
    {GLSLstd450FindUMsb, GLSLstd450FindUMsb, ZERO_EXTEND},
};

struct widening {
    struct ir_module *m;
    uint8_t *bits; /* by id: how many its scalars had if that was less than 32, or else 0 */
    bool *is_seen; /* by id: whether something uses the value that cannot fuse with it */
};

static enum treatment treatment_of(const struct ir_instr *instr)
{
    bool extended = instr->op == SpvOpExtInst;
    const struct rule *rules = extended ? extended_rules : core_rules;
    uint32_t op = extended ? instr->args[1] : instr->op;
    for (size_t i = 0; i < (extended ? ARRAY_SIZE(extended_rules) : ARRAY_SIZE(core_rules)); i++) {
        if (op >= rules[i].first && op <= rules[i].last)
            return rules[i].treatment == ROUND_OR_FUSE && instr->precise ? ROUND
                                                                         : rules[i].treatment;
    }
    return LEAVE;
}

static const struct ir_instr *scalar_of(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    while (def->op == SpvOpTypeMatrix || def->op == SpvOpTypeVector)
        def = ir_def(m, def->args[0]);
    return def;
}

static bool holds_floats(struct ir_module *m, uint32_t value)
{
    return scalar_of(m, ir_type_of(m, value))->op == SpvOpTypeFloat;
}

static uint32_t wide_type(struct ir_module *m, const struct ir_instr *user, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    if (!ir_is_narrow(m, type))
        return type;
    if (def->op == SpvOpTypeVector || def->op == SpvOpTypeMatrix)
        return ir_intern(m, def->op, 0, IR_WORDS(wide_type(m, user, def->args[0]), def->args[1]));
    return def->op == SpvOpTypeFloat ? m->float_type : ir_int_type(m, 4, def->args[1]);
}

static void note_widths(struct widening *w)
{
    struct ir_module *m = w->m;
    for (uint32_t id = 1, bound = m->bound; id < bound; id++) {
        struct ir_instr *def = m->ids[id].def ? ir_def(m, id) : NULL;
        if (!def || !def->type || !ir_is_narrow(m, def->type))
            continue;
        w->bits[id] = (uint8_t)scalar_of(m, def->type)->args[0];
        if (def->id == id && def->op == SpvOpConstant && holds_floats(m, id))
            def->args[0] = ir_def(m, ir_float(m, half_to_float((uint16_t)def->args[0])))->args[0];
    }
}

static void note_uses(struct widening *w)
{
    FOR_EACH_INSTR (instr, w->m) {
        for (uint32_t i = 0; treatment_of(instr) != ROUND_OR_FUSE && i < instr->count; i++) {
            enum ir_operand kind = ir_operand_kind(instr->op, i);
            if (kind == OPERAND_VALUE || kind == OPERAND_LATER_VALUE)
                w->is_seen[ir_def(w->m, instr->args[i])->id] = true;
        }
    }
}

static uint32_t splat_like(struct ir_module *m, uint32_t value, uint32_t number)
{
    uint32_t type = ir_type_of(m, value);
    return ir_splat(m, ir_scalar(m, ir_scalar_type(m, type), number), ir_width(m, type));
}

static uint32_t extend(struct ir_module *m, uint32_t value, uint32_t bits, bool is_signed)
{
    if (!is_signed)
        return ir_binary(m, SpvOpBitwiseAnd, value, splat_like(m, value, bit_range(0, bits)));
    return IR_OP(m, BitFieldSExtract, ir_type_of(m, value), value, ir_int(m, 0),
                 ir_int(m, (int32_t)bits));
}

static void extend_operands(const struct widening *w, struct ir_instr *instr, bool is_signed)
{
    for (uint32_t i = 0; i < instr->count; i++) {
        uint32_t value = instr->args[i];
        if (ir_operand_kind(instr->op, i) == OPERAND_VALUE && w->bits[value] &&
            !holds_floats(w->m, value))
            instr->args[i] = extend(w->m, value, w->bits[value], is_signed);
    }
}

static void pack_narrow(struct ir_module *m, uint32_t value, uint32_t bits, uint32_t *words)
{
    uint32_t width = ir_width(m, ir_type_of(m, value));
    for (uint32_t i = 0; i < width; i++) {
        uint32_t lane = ir_lanes(m, value, i, 1), *word = &words[i * bits / 32];
        uint32_t first_bit = i * bits % 32;
        if (!holds_floats(m, value)) {
            lane = ir_bitcast(m, m->uint_type, lane);
            *word = first_bit ? IR_OP(m, BitFieldInsert, m->uint_type, *word, lane,
                                      ir_int(m, (int32_t)first_bit), ir_int(m, (int32_t)bits))
                              : lane;
        } else if (!first_bit) {
            uint32_t next = i + 1 < width ? ir_extract(m, value, i + 1) : ir_float(m, 0);
            *word = IR_GLSL(m, PackHalf2x16, m->uint_type, ir_vector(m, IR_WORDS(lane, next)));
        }
    }
}

static uint32_t unpack_narrow(struct ir_module *m, uint32_t type, uint32_t bits,
                              const uint32_t *words)
{
    uint32_t scalar = ir_scalar_type(m, type), lanes[4] = {0};
    for (uint32_t i = 0; i < ir_width(m, type); i++) {
        uint32_t word = ir_bitcast(m, m->uint_type, words[i * bits / 32]);
        if (scalar == m->float_type)
            lanes[i] = ir_extract(m, IR_GLSL(m, UnpackHalf2x16, ir_vector_type(m, scalar, 2), word),
                                  i % 2);
        else
            lanes[i] = ir_bitcast(m, scalar, ir_shift_down(m, word, i * bits % 32));
    }
    return ir_vector(m, lanes, ir_width(m, type));
}

static uint32_t cast_bits(const struct widening *w, const struct ir_instr *cast)
{
    struct ir_module *m = w->m;
    uint32_t from = cast->args[0], words[IR_MAX_VECTOR_WORDS] = {0};
    if (w->bits[from] == w->bits[cast->id] && !holds_floats(m, from) && !holds_floats(m, cast->id))
        return ir_bitcast(m, cast->type, from);
    if (w->bits[from])
        pack_narrow(m, from, w->bits[from], words);
    else
        ir_to_words(m, from, words);
    return w->bits[cast->id] ? unpack_narrow(m, cast->type, w->bits[cast->id], words)
                             : ir_from_words(m, cast->type, words);
}

static uint32_t add_with_carry(struct ir_module *m, const struct ir_instr *add, uint32_t bits)
{
    uint32_t sum = ir_binary(m, SpvOpIAdd, add->args[0], add->args[1]);
    uint32_t carry = ir_binary(m, SpvOpShiftRightLogical, sum, splat_like(m, sum, bits));
    return IR_OP(m, CompositeConstruct, add->type, sum, carry);
}

/* Returns what takes the instruction's place, or 0 if it stays. The bits are its first operand's.
 */
static uint32_t rewrite(const struct widening *w, const struct ir_instr *instr, uint32_t bits)
{
    struct ir_module *m = w->m;
    bool is_narrow = w->bits[instr->id];
    switch (instr->op) {
    case SpvOpBitcast:
        return bits || is_narrow ? cast_bits(w, instr) : 0;
    case SpvOpFConvert:
        if (is_narrow)
            return round_to_half(m, instr->args[0], instr->rounds_to_zero);
        /* fall through */
    case SpvOpUConvert:
    case SpvOpSConvert:
        return ir_scalar_bytes(m, instr->type) == ir_scalar_bytes(m, ir_type_of(m, instr->args[0]))
                   ? ir_bitcast(m, instr->type, instr->args[0])
                   : 0;
    case SpvOpIAddCarry:
        return bits ? add_with_carry(m, instr, bits) : 0;
    case SpvOpBitReverse:
        return bits ? ir_binary(m, SpvOpShiftRightLogical, ir_clone(m, instr)->id,
                                splat_like(m, instr->id, 32 - bits))
                    : 0;
    default:
        break;
    }

    enum treatment treatment = treatment_of(instr);
    bool rounds = treatment == ROUND_OR_FUSE ? w->is_seen[instr->id] : treatment != LEAVE;
    return rounds && is_narrow && holds_floats(m, instr->id)
               ? round_to_half(m, ir_clone(m, instr)->id, instr->rounds_to_zero)
               : 0;
}

void widen_types(struct ir_module *m)
{
    if (!m->has_narrow_types)
        return;
    pack_shared(m);
    struct widening w = {m, ir_alloc(m, m->bound, 1), ir_alloc(m, m->bound, sizeof(bool))};
    note_uses(&w);
    note_widths(&w);
    ir_substitute_types(m, wide_type);

    FOR_EACH_INSTR (instr, m) {
        bool takes_value = instr->count && ir_operand_kind(instr->op, 0) == OPERAND_VALUE;
        uint32_t bits = takes_value ? w.bits[instr->args[0]] : 0;
        enum treatment treatment = treatment_of(instr);
        m->cursor = instr;
        bool truncates = (instr->op == SpvOpUConvert || instr->op == SpvOpSConvert) &&
                         w.bits[instr->id] && w.bits[instr->id] < bits;
        if ((treatment == ZERO_EXTEND || treatment == SIGN_EXTEND) && !truncates)
            extend_operands(&w, instr, treatment == SIGN_EXTEND);
        uint32_t value = rewrite(&w, instr, bits);
        if (value)
            ir_replace(m, instr, value);
    }
}
