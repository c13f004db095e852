#include "shader/ir/fold.h"
#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/half.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/types.h"

struct scalar {
    uint64_t bits;
    int64_t value; /* sign-extended */
    uint32_t size_bytes;
};

static struct scalar read_lane(struct ir_module *m, uint32_t constant, uint32_t lane)
{
    if (ir_width(m, ir_type_of(m, constant)) > 1)
        constant = ir_constant_part(m, constant, lane);
    uint32_t type = ir_type_of(m, constant);
    struct scalar scalar = {.bits = ir_constant_bits(m, constant)};
    scalar.size_bytes = type == m->bool_type ? 4 : ir_scalar_bytes(m, type);
    scalar.value = type == m->bool_type ? 0 : ir_constant_signed(m, constant);
    return scalar;
}

static uint64_t convert_float(struct scalar from, uint32_t size_bytes)
{
    union {
        float single;
        double wide;
        uint64_t bits;
    } in = {.bits = from.bits}, out = {.bits = 0};
    double value = from.size_bytes == 2   ? half_to_float((uint16_t)from.bits)
                   : from.size_bytes == 4 ? in.single
                                          : in.wide;
    if (size_bytes == 2)
        return half_from_double(value);
    if (size_bytes == 4)
        out.single = (float)value;
    else
        out.wide = value;
    return out.bits;
}

static uint64_t quantize_to_half(uint32_t bits)
{
    const uint32_t infinity = 0x7f800000, smallest_half = 0x38800000, past_half = 0x47800000;
    uint32_t sign = bits & 0x80000000, magnitude = bits ^ sign;
    if (magnitude > infinity)
        return bits;
    if (magnitude >= past_half)
        return sign | infinity;
    return magnitude < smallest_half ? sign : bits & ~0x1fffu;
}

/* Division by zero and overflow are undefined in SPIR-V, and must not trap here. */
static uint64_t divide(SpvOp op, struct scalar a, struct scalar b)
{
    if (!b.bits || !b.value)
        return 0;
    if (op == SpvOpUDiv || op == SpvOpUMod)
        return op == SpvOpUDiv ? a.bits / b.bits : a.bits % b.bits;
    if (op == SpvOpSDiv)
        return b.value == -1 ? 0 - a.bits : (uint64_t)(a.value / b.value);

    int64_t remainder = b.value == -1 ? 0 : a.value % b.value;
    if (op == SpvOpSMod && remainder && (remainder < 0) != (b.value < 0))
        remainder += b.value;
    return (uint64_t)remainder;
}

static uint64_t evaluate(struct ir_module *m, SpvOp op, struct scalar a, struct scalar b)
{
    /* clang-format off */
    switch (op) {
    case SpvOpSConvert:             return (uint64_t)a.value;
    case SpvOpUConvert:             return a.bits;
    case SpvOpQuantizeToF16:        return quantize_to_half((uint32_t)a.bits);
    case SpvOpSNegate:              return 0 - a.bits;
    case SpvOpNot:                  return ~a.bits;
    case SpvOpLogicalNot:           return !a.bits;
    case SpvOpIAdd:                 return a.bits + b.bits;
    case SpvOpISub:                 return a.bits - b.bits;
    case SpvOpIMul:                 return a.bits * b.bits;
    case SpvOpUDiv:
    case SpvOpSDiv:
    case SpvOpUMod:
    case SpvOpSRem:
    case SpvOpSMod:                 return divide(op, a, b);
    case SpvOpShiftRightLogical:    return a.bits >> (b.bits & 63);
    case SpvOpShiftRightArithmetic: return (uint64_t)(a.value >> (b.bits & 63));
    case SpvOpShiftLeftLogical:     return a.bits << (b.bits & 63);
    case SpvOpLogicalOr:
    case SpvOpBitwiseOr:            return a.bits | b.bits;
    case SpvOpLogicalAnd:
    case SpvOpBitwiseAnd:           return a.bits & b.bits;
    case SpvOpBitwiseXor:           return a.bits ^ b.bits;
    case SpvOpLogicalEqual:
    case SpvOpIEqual:               return a.bits == b.bits;
    case SpvOpLogicalNotEqual:
    case SpvOpINotEqual:            return a.bits != b.bits;
    case SpvOpULessThan:            return a.bits < b.bits;
    case SpvOpSLessThan:            return a.value < b.value;
    case SpvOpUGreaterThan:         return a.bits > b.bits;
    case SpvOpSGreaterThan:         return a.value > b.value;
    case SpvOpULessThanEqual:       return a.bits <= b.bits;
    case SpvOpSLessThanEqual:       return a.value <= b.value;
    case SpvOpUGreaterThanEqual:    return a.bits >= b.bits;
    case SpvOpSGreaterThanEqual:    return a.value >= b.value;
    default:                        ir_fail(m, "opcode %u cannot make a constant", op);
    }
    /* clang-format on */
}

static uint32_t shuffle_lane(struct ir_module *m, const uint32_t *args, uint32_t selector)
{
    uint32_t first_width = ir_width(m, ir_type_of(m, args[0]));
    if (selector == UINT32_MAX)
        selector = 0;
    if (selector < first_width)
        return ir_constant_part(m, args[0], selector);
    return ir_constant_part(m, args[1], selector - first_width);
}

static uint32_t fold_lane(struct ir_module *m, uint32_t scalar, SpvOp op, const uint32_t *args,
                          uint32_t count, uint32_t lane)
{
    if (op == SpvOpVectorShuffle)
        return shuffle_lane(m, args, 2 + lane < count ? args[2 + lane] : 0);

    struct scalar first = read_lane(m, args[0], lane);
    if (op == SpvOpFConvert)
        return ir_scalar(m, scalar, convert_float(first, ir_scalar_bytes(m, scalar)));
    if (op == SpvOpSelect)
        return ir_scalar(m, scalar, read_lane(m, args[first.bits ? 1 : 2], lane).bits);
    return ir_scalar(m, scalar, evaluate(m, op, first, read_lane(m, args[count - 1], lane)));
}

static uint32_t insert(struct ir_module *m, uint32_t object, uint32_t composite,
                       const uint32_t *indices, uint32_t count)
{
    if (!count)
        return ir_def(m, object)->id;

    uint32_t type = ir_type_of(m, composite);
    uint32_t part_count = ir_part_count(m, type);
    uint32_t *parts = ir_alloc(m, part_count, sizeof(*parts));
    for (uint32_t i = 0; i < part_count; i++) {
        parts[i] = ir_constant_part(m, composite, i);
        if (i == indices[0])
            parts[i] = insert(m, object, parts[i], indices + 1, count - 1);
    }
    return ir_intern(m, SpvOpConstantComposite, type, parts, part_count);
}

static uint32_t fold(struct ir_module *m, uint32_t type, SpvOp op, const uint32_t *args,
                     uint32_t count)
{
    if (op == SpvOpCompositeInsert)
        return insert(m, args[0], args[1], args + 2, count - 2);
    if (op == SpvOpCompositeExtract) {
        uint32_t part = args[0];
        for (uint32_t i = 1; i < count; i++)
            part = ir_constant_part(m, part, args[i]);
        return part;
    }
    if (op == SpvOpSelect && ir_type_of(m, args[0]) == m->bool_type)
        return args[ir_constant_bits(m, args[0]) ? 1 : 2];

    uint32_t lanes[4] = {0};
    uint32_t width = ir_width(m, type);
    for (uint32_t i = 0; i < width; i++)
        lanes[i] = fold_lane(m, ir_scalar_type(m, type), op, args, count, i);
    return ir_vector(m, lanes, width);
}

uint32_t ir_fold(struct ir_module *m, uint32_t type, SpvOp op, const uint32_t *args, uint32_t count)
{
    if (!ir_is_supported(op) || count < MAX(ir_required_operands(op), 1))
        ir_fail(m, "a specialization constant with opcode %u is malformed", op);
    uint32_t constant = fold(m, type, op, args, count);
    if (!ir_is_constant(m, constant) || ir_type_of(m, constant) != type)
        ir_fail(m, "a specialization constant with opcode %u has the wrong type", op);
    return constant;
}
