#include "shader/passes/block_layout.h"

#define VEC4_BYTES 16

struct extent {
    uint64_t size, alignment; /* an alignment of 0 means that the layout is not standard */
};

struct layout layout_part(struct ir_module *m, struct layout whole, uint32_t index)
{
    struct layout part = whole;
    part.type = ir_part_type(m, whole.type, index);
    if (ir_op_of(m, whole.type) != SpvOpTypeStruct)
        return part;

    uint32_t inner = part.type;
    while (ir_is_array(m, inner))
        inner = ir_part_type(m, inner, 0);
    part.matrix_stride = ir_decoration(m, whole.type, index, SpvDecorationMatrixStride, 0);
    part.row_major = ir_op_of(m, inner) == SpvOpTypeMatrix &&
                     ir_has_decoration(m, whole.type, index, SpvDecorationRowMajor);
    return part;
}

uint32_t layout_stride(struct ir_module *m, struct layout layout)
{
    if (ir_is_array(m, layout.type))
        return ir_decoration(m, layout.type, IR_NO_MEMBER, SpvDecorationArrayStride, 0);
    bool matrix = ir_op_of(m, layout.type) == SpvOpTypeMatrix;
    if (matrix != layout.row_major)
        return layout.matrix_stride;
    return ir_scalar_bytes(m, matrix ? ir_part_type(m, layout.type, 0) : layout.type);
}

uint32_t layout_offset(struct ir_module *m, struct layout whole, uint32_t index)
{
    if (ir_op_of(m, whole.type) == SpvOpTypeStruct)
        return ir_decoration(m, whole.type, index, SpvDecorationOffset, 0);
    return index * layout_stride(m, whole);
}

uint32_t offset_index_in(struct ir_module *m, struct byte_offset offset, uint32_t unit)
{
    if (!offset.index)
        return 0;
    if (offset.unit >= unit)
        return ir_multiply(m, offset.index, offset.unit / unit);
    return ir_shift_down(m, offset.index, (uint32_t)__builtin_ctz(unit / MAX(offset.unit, 1)));
}

uint32_t offset_bytes(struct ir_module *m, struct byte_offset offset)
{
    return ir_sum(m, offset_index_in(m, offset, 1), ir_uint(m, offset.constant));
}

struct byte_offset layout_follow(struct ir_module *m, struct layout *layout,
                                 const uint32_t *indices, uint32_t count)
{
    struct byte_offset offset = {.unit = VEC4_BYTES};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t part = 0;
        if (ir_is_constant(m, indices[i]) || ir_op_of(m, layout->type) == SpvOpTypeStruct) {
            part = (uint32_t)ir_constant_bits(m, indices[i]);
            offset.constant += layout_offset(m, *layout, part);
        } else {
            uint32_t stride = layout_stride(m, *layout);
            uint32_t unit = BIT(__builtin_ctz(stride | offset.unit));
            uint32_t term = ir_multiply(m, ir_to_uint(m, indices[i]), stride / unit);
            offset.index = ir_sum(m, offset_index_in(m, offset, unit), term);
            offset.unit = unit;
        }
        *layout = layout_part(m, *layout, part);
    }
    return offset;
}

bool layout_follow_constants(struct ir_module *m, struct layout *layout, const uint32_t *indices,
                             uint32_t count, uint32_t *offset)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!ir_is_constant(m, indices[i]))
            return false;
    }
    *offset += layout_follow(m, layout, indices, count).constant;
    return true;
}

/* Up to the last byte that holds data. A runtime array counts as empty. */
uint32_t layout_size(struct ir_module *m, struct layout layout)
{
    SpvOp op = ir_op_of(m, layout.type);
    if (op == SpvOpTypeRuntimeArray)
        return 0;
    if (op != SpvOpTypeVector && !ir_is_aggregate(m, layout.type))
        return ir_scalar_bytes(m, layout.type);

    uint32_t count = ir_part_count(m, layout.type);
    uint64_t size = 0;
    for (uint32_t i = op == SpvOpTypeStruct ? 0 : count - 1; i < count; i++) {
        uint64_t offset = layout_offset(m, layout, i);
        size = MAX(size, offset + layout_size(m, layout_part(m, layout, i)));
    }
    return (uint32_t)MIN(size, INT32_MAX);
}

static struct extent vector_extent(uint64_t scalar_bytes, uint32_t width)
{
    return (struct extent){scalar_bytes * width, scalar_bytes * (width == 3 ? 4 : width)};
}

static struct extent array_extent(struct extent element, uint64_t length, uint32_t stride,
                                  bool std140)
{
    uint64_t alignment = MAX(element.alignment, std140 ? VEC4_BYTES : 1);
    if (!element.alignment || stride != align_up(element.size, alignment))
        return (struct extent){0};
    return (struct extent){length * stride, alignment};
}

static struct extent standard_extent(struct ir_module *m, struct layout layout, bool std140);

static struct extent struct_extent(struct ir_module *m, struct layout layout, bool std140,
                                   bool is_block)
{
    uint32_t count = ir_part_count(m, layout.type);
    struct extent whole = {0, std140 ? VEC4_BYTES : 1};
    for (uint32_t i = 0; i < count; i++) {
        struct layout member = layout_part(m, layout, i);
        struct extent extent = standard_extent(m, member, std140);
        /* GLSL has no qualifiers for the members of a plain struct. */
        if (!extent.alignment || (member.row_major && !is_block))
            return (struct extent){0};
        whole.size = align_up(whole.size, extent.alignment);
        if (ir_decoration(m, layout.type, i, SpvDecorationOffset, UINT32_MAX) != whole.size)
            return (struct extent){0};
        whole.size += extent.size;
        whole.alignment = MAX(whole.alignment, extent.alignment);
    }
    whole.size = align_up(whole.size, whole.alignment);
    return count ? whole : (struct extent){0};
}

static struct extent standard_extent(struct ir_module *m, struct layout layout, bool std140)
{
    SpvOp op = ir_op_of(m, layout.type);
    if (op == SpvOpTypeStruct)
        return struct_extent(m, layout, std140, false);
    if (ir_is_array(m, layout.type)) {
        uint32_t length = op == SpvOpTypeArray ? ir_part_count(m, layout.type) : 0;
        struct extent element = standard_extent(m, layout_part(m, layout, 0), std140);
        return array_extent(element, length, layout_stride(m, layout), std140);
    }
    if (ir_is_narrow(m, layout.type))
        return (struct extent){0};
    if (op != SpvOpTypeMatrix)
        return vector_extent(ir_scalar_bytes(m, layout.type), ir_width(m, layout.type));

    uint32_t column = ir_part_type(m, layout.type, 0);
    uint32_t columns = ir_part_count(m, layout.type), rows = ir_width(m, column);
    struct extent vector =
        vector_extent(ir_scalar_bytes(m, column), layout.row_major ? columns : rows);
    return array_extent(vector, layout.row_major ? rows : columns, layout.matrix_stride, std140);
}

bool layout_is_standard(struct ir_module *m, uint32_t block, bool std140)
{
    return struct_extent(m, (struct layout){.type = block}, std140, true).alignment != 0;
}
