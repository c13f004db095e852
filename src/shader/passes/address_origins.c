/* Each value has an origin, which says what its highest word is. That of a pointer to a local or a
 * private variable holds for all that is stored there. Origins only ever widen, until none changes.
 */
#include "shader/passes/address_origins.h"
#include "shader/passes/block_layout.h"

enum origin {
    ORIGIN_SMALL,  /* an offset or a carry, which leaves an address in its allocation */
    ORIGIN_PUSHED, /* the first of one for each word of the push constants */
    ORIGIN_ANY = ORIGIN_PUSHED + SHADER_MAX_PUSH_BYTES / 4,
};

/* Of a 32-bit index. More would be taken for the making of a high word. */
#define MAX_SMALL_SHIFT 16

struct address_origins {
    struct ir_module *m;
    uint8_t *by_id;
    uint32_t bound; /* of the ids that were there to be seen */
    bool changed;
};

static uint32_t join(uint32_t one, uint32_t other)
{
    return one == other || !one || !other ? MAX(one, other) : ORIGIN_ANY;
}

static uint32_t constant_origin(struct ir_module *m, const struct ir_instr *constant)
{
    if (constant->op == SpvOpConstantComposite && ir_op_of(m, constant->type) == SpvOpTypeVector)
        constant = ir_def(m, constant->args[constant->count - 1]);
    if (constant->op != SpvOpConstant)
        return constant->op == SpvOpConstantNull ? ORIGIN_SMALL : ORIGIN_ANY;
    uint32_t high = constant->args[constant->count - 1];
    return high == 0 || high == UINT32_MAX ? ORIGIN_SMALL : ORIGIN_ANY;
}

static uint32_t origin_of(const struct address_origins *o, uint32_t value)
{
    const struct ir_instr *def = ir_def(o->m, value);
    if (ir_is_constant(o->m, def->id))
        return constant_origin(o->m, def);
    return def->id < o->bound ? o->by_id[def->id] : ORIGIN_ANY;
}

static void widen(struct address_origins *o, uint32_t value, uint32_t origin)
{
    uint8_t *known = &o->by_id[ir_def(o->m, value)->id];
    o->changed |= join(*known, origin) != *known;
    *known = (uint8_t)join(*known, origin);
}

static bool is_local_pointer(struct ir_module *m, uint32_t value)
{
    const struct ir_instr *type = ir_def(m, ir_type_of(m, value));
    return type->op == SpvOpTypePointer &&
           (type->args[0] == SpvStorageClassFunction || type->args[0] == SpvStorageClassPrivate);
}

/* What is stored through either of two pointers to one variable is loaded through both. */
static void pass(struct address_origins *o, uint32_t to, uint32_t from)
{
    widen(o, to, origin_of(o, from));
    if (is_local_pointer(o->m, to))
        widen(o, from, origin_of(o, to));
}

static bool is_low_lane(struct ir_module *m, uint32_t type, uint64_t index)
{
    return ir_op_of(m, type) == SpvOpTypeVector && index + 1 < ir_part_count(m, type);
}

static bool points_at_low_lane(struct ir_module *m, const struct ir_instr *step)
{
    return step->count == 2 && ir_is_constant(m, step->args[1]) &&
           is_low_lane(m, ir_pointee(m, step->args[0]), ir_constant_bits(m, step->args[1]));
}

/* The parts are further, literal indices into what the pointer leads to. */
static uint32_t pushed_word(struct ir_module *m, uint32_t pointer, const uint32_t *parts,
                            uint32_t part_count)
{
    struct ir_path path;
    if (!ir_trace(m, pointer, &path))
        return ORIGIN_ANY;
    struct layout layout = {.type = ir_pointee(m, path.variable)};
    uint32_t offset = 0;
    if (!layout_follow_constants(m, &layout, path.indices, path.count, &offset))
        return ORIGIN_ANY;
    uint64_t end = offset;
    for (uint32_t i = 0; i < part_count; i++) {
        end += layout_offset(m, layout, parts[i]);
        layout = layout_part(m, layout, parts[i]);
    }
    if (ir_is_aggregate(m, layout.type) || ir_is_narrow(m, layout.type) || layout.row_major)
        return ORIGIN_ANY;
    end += ir_is_pointer_value(m, layout.type) ? sizeof(VkDeviceAddress)
                                               : ir_size_bytes(m, layout.type);
    return (uint32_t)MIN(ORIGIN_PUSHED + end / 4 - 1, ORIGIN_ANY);
}

static bool loads_push_constant(struct ir_module *m, const struct ir_instr *instr)
{
    return instr->op == SpvOpLoad && ir_storage(m, instr->args[0]) == SpvStorageClassPushConstant;
}

static uint32_t extracted(const struct address_origins *o, const struct ir_instr *instr)
{
    struct ir_module *m = o->m;
    const struct ir_instr *whole = ir_def(m, instr->args[0]);
    if (loads_push_constant(m, whole))
        return pushed_word(m, whole->args[0], instr->args + 1, instr->count - 1);
    if (instr->count != 2 || is_low_lane(m, whole->type, instr->args[1]))
        return ORIGIN_ANY;
    if (whole->op == SpvOpIAddCarry || whole->op == SpvOpISubBorrow)
        return instr->args[1] == 1 ? ORIGIN_SMALL : ORIGIN_ANY;
    return origin_of(o, whole->id);
}

static uint32_t product(const struct address_origins *o, const struct ir_instr *instr)
{
    struct ir_module *m = o->m;
    bool modest = instr->op == SpvOpIMul
                      ? origin_of(o, instr->args[1]) == ORIGIN_SMALL
                      : ir_op_of(m, instr->args[1]) == SpvOpConstant &&
                            ir_constant_bits(m, instr->args[1]) <= MAX_SMALL_SHIFT;
    return modest && ir_scalar_bytes(m, instr->type) == 8 && !origin_of(o, instr->args[0])
               ? ORIGIN_SMALL
               : ORIGIN_ANY;
}

static uint32_t computed(const struct address_origins *o, const struct ir_instr *instr)
{
    struct ir_module *m = o->m;
    const uint32_t *args = instr->args;
    switch (instr->op) {
    case SpvOpLoad:
        if (loads_push_constant(m, instr))
            return pushed_word(m, args[0], NULL, 0);
        return is_local_pointer(m, args[0]) ? origin_of(o, args[0]) : ORIGIN_ANY;
    case SpvOpVariable:
        return instr->count > 1 ? origin_of(o, args[1]) : ORIGIN_SMALL;
    case SpvOpFunctionParameter:
        return ORIGIN_SMALL; /* its calls widen it */
    case SpvOpPtrAccessChain:
    case SpvOpBitcast:
        return origin_of(o, args[0]);
    case SpvOpConvertPtrToU:
    case SpvOpConvertUToPtr: {
        uint32_t number = instr->op == SpvOpConvertPtrToU ? instr->type : ir_type_of(m, args[0]);
        return ir_scalar_bytes(m, number) == 8 ? origin_of(o, args[0]) : ORIGIN_ANY;
    }
    case SpvOpUConvert:
    case SpvOpSConvert:
        return ir_scalar_bytes(m, instr->type) == 8 ? ORIGIN_SMALL : ORIGIN_ANY;
    case SpvOpIAdd:
        return origin_of(o, args[0]) && origin_of(o, args[1])
                   ? ORIGIN_ANY
                   : join(origin_of(o, args[0]), origin_of(o, args[1]));
    case SpvOpISub:
        return origin_of(o, args[1]) ? ORIGIN_ANY : origin_of(o, args[0]);
    case SpvOpIMul:
    case SpvOpShiftLeftLogical:
        return product(o, instr);
    case SpvOpSelect:
        return join(origin_of(o, args[1]), origin_of(o, args[2]));
    case SpvOpCompositeConstruct:
        return ir_op_of(m, instr->type) == SpvOpTypeVector ? origin_of(o, args[instr->count - 1])
                                                           : ORIGIN_ANY;
    case SpvOpCompositeExtract:
        return extracted(o, instr);
    default:
        return ORIGIN_ANY;
    }
}

static void visit(struct address_origins *o, const struct ir_instr *instr)
{
    struct ir_module *m = o->m;
    const uint32_t *args = instr->args;
    if (instr->op == SpvOpStore) {
        if (is_local_pointer(m, args[0]))
            widen(o, args[0], origin_of(o, args[1]));
    } else if (instr->op == SpvOpReturnValue) {
        widen(o, instr->function->body.id, origin_of(o, args[0]));
    } else if (instr->op == SpvOpFunctionCall) {
        const struct ir_instr *parameter = ir_def(m, args[0])->next;
        for (uint32_t i = 1; i < instr->count; i++, parameter = parameter->next)
            pass(o, parameter->id, args[i]);
        widen(o, instr->id, origin_of(o, args[0]));
    } else if (instr->op == SpvOpPhi) {
        for (uint32_t i = 0; i < instr->count; i += 2)
            widen(o, instr->id, origin_of(o, args[i]));
    } else if (ir_is_step(instr) &&
               !(is_local_pointer(m, instr->id) && points_at_low_lane(m, instr))) {
        pass(o, instr->id, args[0]);
    } else if (instr->type) {
        widen(o, instr->id, computed(o, instr));
    }
}

const struct address_origins *find_address_origins(struct ir_module *m)
{
    struct address_origins *o = ir_alloc(m, 1, sizeof(*o));
    *o = (struct address_origins){m, ir_alloc(m, m->bound, sizeof(*o->by_id)), m->bound, false};
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next)
        visit(o, variable);
    for (o->changed = true; o->changed;) {
        o->changed = false;
        FOR_EACH_INSTR (instr, m)
            visit(o, instr);
    }
    return o;
}

uint32_t pushed_origin(struct ir_module *m, const struct address_origins *origins, uint32_t address)
{
    uint32_t origin = origin_of(origins, address);
    return origin == ORIGIN_SMALL || origin == ORIGIN_ANY ? SHADER_NONE : origin - ORIGIN_PUSHED;
}

uint32_t accessed_address(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t pointer = ir_accessed_pointer(instr);
    if (!pointer || ir_storage(m, pointer) != SpvStorageClassPhysicalStorageBuffer)
        return 0;
    struct ir_path path;
    ir_trace(m, pointer, &path);
    return path.variable;
}

/* An access that is always made vouches for the address with its own alignment. */
uint64_t pinnable_origins(struct ir_module *m, const struct address_origins *origins,
                          uint32_t alignment)
{
    uint64_t aligned = 0, moved = 0;
    bool always_runs = true;
    FOR_EACH_INSTR (instr, m) {
        always_runs &= !ir_is_terminator(instr->op);
        uint32_t address = accessed_address(m, instr);
        uint32_t word = address ? pushed_origin(m, origins, address) : SHADER_NONE;
        if (word == SHADER_NONE)
            continue;

        struct ir_path path;
        ir_trace(m, instr->args[0], &path);
        struct layout layout = {.type = ir_pointee(m, address)};
        uint32_t offset = 0;
        if (!loads_push_constant(m, ir_def(m, address)) ||
            ir_op_of(m, layout.type) != SpvOpTypeStruct ||
            !layout_follow_constants(m, &layout, path.indices, path.count, &offset))
            moved |= UINT64_C(1) << word;
        else if (always_runs && alignment && instr->alignment >= alignment &&
                 offset % alignment == 0)
            aligned |= UINT64_C(1) << word;
    }
    return aligned & ~moved;
}
