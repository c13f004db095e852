#include "shader/passes/reach_targets.h"

/* The numbers that an array of unknown length takes. No binding has more elements. */
#define MAX_ELEMENTS (1u << 20)

struct pointer_target {
    struct pointer_target *next;
    uint32_t variable;
    uint32_t number;
    uint32_t count; /* as in a view_binding */
};

static uint32_t descriptor_count(struct ir_module *m, uint32_t variable)
{
    uint32_t type = ir_pointee(m, variable);
    if (ir_storage(m, variable) == SpvStorageClassWorkgroup || !ir_is_array(m, type))
        return 0;
    return ir_op_of(m, type) == SpvOpTypeArray ? ir_part_count(m, type) : UINT32_MAX;
}

static uint32_t numbers_taken(const struct pointer_target *target)
{
    return MAX(MIN(target->count, MAX_ELEMENTS), 1);
}

uint32_t target_number(struct ir_module *m, struct pointer_targets *targets, uint32_t variable)
{
    for (const struct pointer_target *each = targets->first; each; each = each->next) {
        ir_step(m);
        if (each->variable == variable)
            return each->number;
    }
    struct pointer_target *target = ir_alloc(m, 1, sizeof(*target));
    *target = (struct pointer_target){targets->first, variable, targets->last_number + 1,
                                      descriptor_count(m, variable)};
    targets->first = target;
    targets->last_number += numbers_taken(target);
    return target->number;
}

static uint32_t scalars_before(struct ir_module *m, uint32_t type, uint32_t member)
{
    uint32_t count = 0;
    while (member--)
        count += ir_def(m, ir_part_type(m, type, member))->scalars;
    return count;
}

uint32_t scalar_offset(struct ir_module *m, uint32_t *type, const uint32_t *indices, uint32_t count)
{
    uint32_t offset = ir_uint(m, 0);
    for (uint32_t i = 0; i < count; i++) {
        if (ir_op_of(m, *type) == SpvOpTypeStruct) {
            uint32_t member = (uint32_t)ir_constant_bits(m, indices[i]);
            offset = ir_add(m, offset, scalars_before(m, *type, member));
            *type = ir_part_type(m, *type, member);
        } else {
            *type = ir_part_type(m, *type, 0);
            uint32_t term = ir_multiply(m, ir_to_uint(m, indices[i]), ir_def(m, *type)->scalars);
            offset = ir_sum(m, term, offset);
        }
    }
    return offset;
}

static bool contains(struct ir_module *m, uint32_t type, uint32_t wanted)
{
    SpvOp op = ir_op_of(m, type);
    if (type == wanted || (op != SpvOpTypeVector && !ir_is_aggregate(m, type)))
        return type == wanted;
    for (uint32_t i = 0; i < (op == SpvOpTypeStruct ? ir_part_count(m, type) : 1); i++) {
        if (contains(m, ir_part_type(m, type, i), wanted))
            return true;
    }
    return false;
}

static void return_copy(struct ir_module *m, const struct pointer_access *access, uint32_t pointer)
{
    struct ir_instr *copy = ir_clone(m, access->instr);
    copy->args[0] = pointer;
    ir_return(m, copy->id);
}

/* Turns the offset back into indices. The path leads to something that holds the accessed type. */
static void access_shared(struct ir_module *m, const struct pointer_access *access,
                          struct ir_path *path, uint32_t type, uint32_t offset)
{
    if (type == access->layout.type) {
        return_copy(m, access, ir_chain(m, path->variable, path->indices, path->count));
        return;
    }

    uint32_t *index = &path->indices[path->count++];
    if (ir_op_of(m, type) != SpvOpTypeStruct) {
        uint32_t element = ir_part_type(m, type, 0);
        uint32_t size = ir_uint(m, ir_def(m, element)->scalars);
        *index = ir_binary(m, SpvOpUDiv, offset, size);
        access_shared(m, access, path, element, ir_binary(m, SpvOpUMod, offset, size));
    }
    for (uint32_t i = 0; ir_op_of(m, type) == SpvOpTypeStruct && i < ir_part_count(m, type); i++) {
        uint32_t member = ir_part_type(m, type, i);
        if (!contains(m, member, access->layout.type))
            continue;
        uint32_t rest = ir_add(m, offset, 0 - scalars_before(m, type, i));
        uint32_t size = ir_uint(m, ir_def(m, member)->scalars);
        uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpULessThan, rest, size));
        *index = ir_uint(m, i);
        access_shared(m, access, path, member, rest);
        ir_end_if(m, merge);
    }
    path->count--;
}

static uint32_t block_of(struct ir_module *m, const struct pointer_target *target)
{
    uint32_t type = ir_pointee(m, target->variable);
    return target->count ? ir_part_type(m, type, 0) : type;
}

static void access_buffer(struct ir_module *m, const struct pointer_access *access,
                          const struct pointer_target *target)
{
    uint32_t variable = target->variable;
    uint32_t element = IR_OP(m, ISub, m->uint_type, access->high, ir_uint(m, target->number));
    ir_def(m, element)->nonuniform = true;
    if (access->instr->op == SpvOpArrayLength) {
        return_copy(m, access, ir_chain(m, variable, &element, target->count != 0));
        return;
    }

    struct view_binding binding = {
        ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationDescriptorSet, 0),
        ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationBinding, 0),
        target->count,
    };
    struct ir_instr *copy = access_view(m, access, binding, element, access->low);
    copy->coherent |= ir_is_coherent(m, variable) || ir_is_coherent(m, block_of(m, target));
    copy->is_volatile |= ir_is_volatile(m, variable) || ir_is_volatile(m, block_of(m, target));
    ir_return(m, copy->id);
}

static bool can_reach(struct ir_module *m, const struct pointer_access *access,
                      SpvStorageClass storage, const struct pointer_target *target)
{
    SpvOp op = access->instr->op;
    if (ir_storage(m, target->variable) != storage)
        return false;
    if (op == SpvOpArrayLength)
        return block_of(m, target) == access->layout.type;
    return contains(m, block_of(m, target), access->layout.type) &&
           (op == SpvOpLoad || op == SpvOpAtomicLoad ||
            !ir_has_decoration(m, target->variable, IR_NO_MEMBER, SpvDecorationNonWritable));
}

uint32_t access_targets(struct ir_module *m, const struct pointer_targets *targets,
                        const struct pointer_access *access, SpvStorageClass storage)
{
    struct ir_closure closure = ir_begin_closure(m, access->instr->type);
    for (const struct pointer_target *target = targets->first; target; target = target->next) {
        if (!can_reach(m, access, storage, target))
            continue;
        uint32_t element = ir_add(m, access->high, 0 - target->number);
        uint32_t merge = ir_begin_if(
            m, ir_compare(m, SpvOpULessThan, element, ir_uint(m, numbers_taken(target))));
        if (storage == SpvStorageClassWorkgroup) {
            struct ir_path path = {.variable = target->variable};
            access_shared(m, access, &path, ir_pointee(m, target->variable), access->low);
        } else {
            access_buffer(m, access, target);
        }
        ir_end_if(m, merge);
    }
    return ir_end_closure(m, closure);
}
