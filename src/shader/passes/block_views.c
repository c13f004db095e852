#include "shader/passes/block_views.h"

#define WORD_BYTES 4

/* Every scalar is aligned to its size, and so is whatever holds it. */
static uint32_t natural_alignment(struct ir_module *m, uint32_t type)
{
    if (ir_is_pointer_value(m, type))
        return WORD_BYTES;
    if (!ir_is_aggregate(m, type))
        return ir_scalar_bytes(m, type);
    uint32_t count = ir_op_of(m, type) == SpvOpTypeStruct ? ir_part_count(m, type) : 1;
    uint32_t alignment = 1;
    for (uint32_t i = 0; i < count && alignment < WORD_BYTES; i++) {
        uint32_t part = natural_alignment(m, ir_part_type(m, type, i));
        alignment = MAX(alignment, part);
    }
    return alignment;
}

/* What the pointer is known to be a multiple of, up to a word. */
static uint32_t pointer_alignment(struct ir_module *m, const struct pointer_access *access)
{
    uint32_t natural = natural_alignment(m, access->layout.type);
    uint32_t known = MAX(natural, access->instr->alignment);
    return BIT(__builtin_ctz(known | access->offset.constant | access->offset.unit | WORD_BYTES));
}

static uint32_t strided_array(struct ir_module *m, uint32_t element, uint32_t stride)
{
    uint32_t array = ir_unique(m, SpvOpTypeRuntimeArray, 0, 0, &element, 1);
    ir_decorate_with(m, array, SpvDecorationArrayStride, stride);
    return array;
}

static void decorate_member(struct ir_module *m, uint32_t block, SpvDecoration kind, uint32_t value)
{
    ir_add_decoration(m, block,
                      (struct ir_decoration){.kind = kind, .value = value, .has_value = true});
}

/* The block's one member is indexed by a constant count of bytes, and then by units. */
static uint32_t declare_view(struct ir_module *m, struct view_binding binding, struct layout layout,
                             uint32_t unit)
{
    uint32_t member = strided_array(m, strided_array(m, layout.type, unit), 1);
    uint32_t type = ir_unique(m, SpvOpTypeStruct, 0, 0, &member, 1);
    decorate_member(m, type, SpvDecorationOffset, 0);
    decorate_member(m, type, SpvDecorationMatrixStride, layout.matrix_stride);
    if (layout.row_major)
        decorate_member(m, type, SpvDecorationRowMajor, 0);
    if (binding.count == UINT32_MAX)
        type = ir_intern(m, SpvOpTypeRuntimeArray, 0, &type, 1);
    else if (binding.count)
        type = ir_array_type(m, type, binding.count);

    uint32_t view = ir_variable(m, SpvStorageClassStorageBuffer, type, NULL);
    ir_def(m, view)->unlowered = true;
    ir_decorate_with(m, view, SpvDecorationDescriptorSet, binding.set);
    ir_decorate_with(m, view, SpvDecorationBinding, binding.number);
    return view;
}

/* A column of a row-major matrix has its components apart, which only a matrix can say. So it is
 * seen as the first column of one. */
static bool is_spread_column(struct ir_module *m, struct layout layout)
{
    return layout.row_major && ir_op_of(m, layout.type) == SpvOpTypeVector;
}

struct ir_instr *access_view(struct ir_module *m, const struct pointer_access *access,
                             struct view_binding binding, uint32_t element, uint32_t start)
{
    struct layout layout = access->layout;
    bool spread = is_spread_column(m, layout);
    if (spread)
        layout.type = ir_intern(m, SpvOpTypeMatrix, 0, IR_WORDS(layout.type, 2));

    /* The pointer itself may lie before the buffer, if the access then goes forward from it. */
    uint32_t unit = pointer_alignment(m, access);
    uint32_t shift = ir_uint(m, (uint32_t)__builtin_ctz(unit));
    uint32_t units =
        start == ir_uint(m, 0) ? start : ir_binary(m, SpvOpShiftRightArithmetic, start, shift);
    uint32_t index = ir_sum(m, units, offset_index_in(m, access->offset, unit));

    uint32_t zero = ir_uint(m, 0);
    const uint32_t path[] = {element, zero, ir_uint(m, access->offset.constant), index, zero};
    uint32_t skipped = !binding.count;
    uint32_t pointer =
        ir_chain(m, declare_view(m, binding, layout, unit), path + skipped, 4 + spread - skipped);
    struct ir_instr *copy = ir_clone(m, access->instr);
    copy->args[0] = pointer;
    return copy;
}
