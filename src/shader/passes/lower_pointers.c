/* Values keep their pointer types until the end, since those say what an access goes to. An access
 * chain is only computed where its pointer is used as a value. */
#include "shader/passes/lower_pointers.h"
#include "shader/passes/address_origins.h"
#include "shader/passes/merge_repeats.h"
#include "shader/passes/reach_targets.h"
#include "shader/passes/reach_windows.h"

struct lowering {
    struct stage *s;
    struct ir_module *m;
    const struct address_origins *origins;
    bool pushes_serve; /* whether addresses from push constants get windows of their own */
    uint64_t pinned;   /* a bit for each push constant word whose window starts at its address */
    struct pointer_targets targets;
    uint32_t stretch;       /* of the block at hand */
    struct ir_map searches; /* by stretch and address */
    uint32_t *values;       /* by the id of a variable or a step: its words */
};

static uint32_t pair_type(struct ir_module *m)
{
    return ir_vector_type(m, m->uint_type, 2);
}

static bool is_pointer(struct ir_module *m, uint32_t value)
{
    return ir_is_pointer_value(m, ir_type_of(m, value));
}

static bool is_block(struct ir_module *m, SpvStorageClass storage, uint32_t type)
{
    return storage == SpvStorageClassStorageBuffer &&
           ir_has_decoration(m, type, IR_NO_MEMBER, SpvDecorationBlock);
}

static uint32_t word_of(struct ir_module *m, uint32_t pointer, uint32_t word)
{
    return IR_OP(m, CompositeExtract, m->uint_type, pointer, word);
}

/* Emits where the pointer leads, at the cursor. */
static struct pointer_access locate(struct lowering *l, uint32_t pointer)
{
    struct ir_module *m = l->m;
    struct ir_path path;
    bool is_fixed = ir_trace(m, pointer, &path);
    struct pointer_access place = {
        .low = is_fixed ? ir_uint(m, 0) : word_of(m, path.variable, 0),
        .high = is_fixed ? ir_uint(m, target_number(m, &l->targets, path.variable))
                         : word_of(m, path.variable, 1),
        .layout.type = ir_pointee(m, path.variable),
    };
    uint32_t *type = &place.layout.type;
    if (path.storage == SpvStorageClassWorkgroup) {
        place.low = ir_sum(m, scalar_offset(m, type, path.indices, path.count), place.low);
        return place;
    }

    uint32_t skipped =
        path.count && ir_is_array(m, *type) && is_block(m, path.storage, ir_part_type(m, *type, 0));
    if (skipped) {
        place.high = ir_sum(m, ir_to_uint(m, path.indices[0]), place.high);
        *type = ir_part_type(m, *type, 0);
    }
    /* With no member to say otherwise, a matrix's columns are packed. */
    if (ir_op_of(m, *type) == SpvOpTypeMatrix)
        place.layout.matrix_stride = ir_size_bytes(m, ir_part_type(m, *type, 0));
    place.offset = layout_follow(m, &place.layout, path.indices + skipped, path.count - skipped);
    return place;
}

/* An offset never carries into the high word: no allocation lies near either end of the low one. */
static uint32_t value_of(struct lowering *l, uint32_t pointer)
{
    struct ir_module *m = l->m;
    struct ir_instr *def = ir_def(m, pointer);
    if (!ir_is_step(def) && def->op != SpvOpVariable)
        return pointer;
    if (!l->values[def->id]) {
        struct ir_instr *cursor = m->cursor;
        m->cursor = def->function ? def : cursor;
        struct pointer_access place = locate(l, def->id);
        uint32_t low = ir_sum(m, place.low, offset_bytes(m, place.offset));
        l->values[def->id] = ir_vector(m, IR_WORDS(low, place.high));
        m->cursor = cursor;
    }
    return l->values[def->id];
}

/* The instruction keeps its id and its type, and just passes the pair on. */
static void become(struct ir_instr *instr, uint32_t pair)
{
    instr->op = SpvOpBitcast;
    instr->args[0] = pair;
    instr->count = 1;
}

/* Of the array whose element the pointer was made from, or 0 if no chain shows that. */
static uint32_t stride_in_parent(struct ir_module *m, uint32_t pointer)
{
    struct ir_path path;
    ir_trace(m, pointer, &path);
    if (!path.count)
        return 0;
    const uint32_t parent =
        ir_type_along(m, ir_pointee(m, path.variable), path.indices, path.count - 1);
    return ir_decoration(m, parent, IR_NO_MEMBER, SpvDecorationArrayStride, 0);
}

/* In the units of the pointer's low word. A type that is only subtracted need have no stride. */
static uint32_t element_stride(struct ir_module *m, uint32_t pointer)
{
    const uint32_t element = ir_pointee(m, pointer);
    if (ir_storage(m, pointer) == SpvStorageClassWorkgroup)
        return ir_def(m, element)->scalars;
    uint32_t stride =
        ir_decoration(m, ir_type_of(m, pointer), IR_NO_MEMBER, SpvDecorationArrayStride, 0);
    if (!stride)
        stride = stride_in_parent(m, pointer);
    if (stride)
        return stride;
    return ir_is_aggregate(m, element) || ir_is_pointer_value(m, element)
               ? 4 * ir_def(m, element)->scalars
               : ir_size_bytes(m, element);
}

static uint32_t signed_word(struct ir_module *m, uint32_t number)
{
    if (ir_is_narrow(m, ir_type_of(m, number)))
        number = IR_OP(m, SConvert, m->int_type, number);
    return ir_to_uint(m, number);
}

/* Leaves the first index to the instruction, and the others to an ordinary chain after it. */
static void split_pointer_chain(struct ir_module *m, struct ir_instr *chain)
{
    m->cursor = chain;
    uint32_t *args = chain->args;
    args[1] = IR_OP(m, PtrAccessChain, ir_type_of(m, args[0]), args[0], args[1]);
    chain->op = SpvOpAccessChain;
    chain->args++;
    chain->count--;
}

static void lower_pointer_chain(struct lowering *l, struct ir_instr *chain)
{
    struct ir_module *m = l->m;
    uint32_t base = chain->args[0], pair = value_of(l, base);
    uint32_t words[] = {word_of(m, pair, 0), word_of(m, pair, 1)};
    uint32_t element = signed_word(m, chain->args[1]);
    if (is_block(m, ir_storage(m, base), ir_pointee(m, base)))
        words[1] = ir_sum(m, words[1], element);
    else
        words[0] = ir_sum(m, words[0], ir_multiply(m, element, element_stride(m, base)));
    become(chain, ir_vector(m, words, 2));
}

static uint32_t as_pair(struct lowering *l, uint32_t pointer)
{
    return IR_OP(l->m, Bitcast, pair_type(l->m), value_of(l, pointer));
}

/* Keeps the low bits, or the sign, of a word in an integer of any size. */
static uint32_t resize(struct ir_module *m, uint32_t type, uint32_t word)
{
    return ir_scalar_bytes(m, type) == 4 ? ir_bitcast(m, type, word)
                                         : IR_OP(m, SConvert, type, word);
}

static uint32_t compare(struct lowering *l, const struct ir_instr *instr)
{
    struct ir_module *m = l->m;
    uint32_t left = as_pair(l, instr->args[0]), right = as_pair(l, instr->args[1]);
    if (instr->op == SpvOpPtrEqual)
        return IR_OP(m, All, m->bool_type, ir_compare(m, SpvOpIEqual, left, right));
    if (instr->op == SpvOpPtrNotEqual)
        return IR_OP(m, Any, m->bool_type, ir_compare(m, SpvOpINotEqual, left, right));

    uint32_t distance = ir_binary(m, SpvOpISub, word_of(m, left, 0), word_of(m, right, 0));
    uint32_t stride = ir_int(m, (int32_t)MAX(element_stride(m, instr->args[0]), 1));
    return resize(m, instr->type,
                  ir_binary(m, SpvOpSDiv, ir_bitcast(m, m->int_type, distance), stride));
}

static void lower_cast(struct lowering *l, struct ir_instr *cast)
{
    struct ir_module *m = l->m;
    uint32_t from = cast->args[0];
    if (!is_pointer(m, cast->id)) {
        uint32_t pair = as_pair(l, from);
        ir_replace(m, cast,
                   ir_size_bytes(m, cast->type) == 8 ? ir_cast_words(m, cast->type, pair)
                                                     : resize(m, cast->type, word_of(m, pair, 0)));
    } else if (is_pointer(m, from)) {
        become(cast, value_of(l, from));
    } else if (ir_size_bytes(m, ir_type_of(m, from)) == 8) {
        become(cast, ir_cast_words(m, pair_type(m), from));
    } else {
        become(cast, ir_vector(m, IR_WORDS(ir_to_uint(m, from), ir_uint(m, 0))));
    }
}

static void lower_pointer_operands(struct lowering *l, struct ir_instr *instr)
{
    struct ir_module *m = l->m;
    SpvOp op = instr->op;
    if (op == SpvOpPtrAccessChain) {
        lower_pointer_chain(l, instr);
    } else if (op >= SpvOpPtrEqual && op <= SpvOpPtrDiff) {
        ir_replace(m, instr, compare(l, instr));
    } else if (op == SpvOpBitcast || op == SpvOpConvertPtrToU || op == SpvOpConvertUToPtr) {
        if (is_pointer(m, instr->id) || is_pointer(m, instr->args[0]))
            lower_cast(l, instr);
    } else if (!ir_is_step(instr)) {
        for (uint32_t i = ir_accessed_pointer(instr) != 0; i < instr->count; i++) {
            enum ir_operand kind = ir_operand_kind(op, i);
            if ((kind == OPERAND_VALUE || kind == OPERAND_LATER_VALUE) &&
                is_pointer(m, instr->args[i]))
                instr->args[i] = value_of(l, instr->args[i]);
        }
    }
}

/* The value that an access's chains start from, or 0 if that is a variable or there is no access.
 */
static uint32_t computed_root(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t pointer = ir_accessed_pointer(instr);
    struct ir_path path;
    return pointer && is_pointer(m, pointer) && !ir_trace(m, pointer, &path) ? path.variable : 0;
}

static bool is_address(struct ir_module *m, uint32_t pointer)
{
    return ir_storage(m, pointer) == SpvStorageClassPhysicalStorageBuffer;
}

static uint32_t pushed_window(struct lowering *l, uint32_t root)
{
    uint32_t word = pushed_origin(l->m, l->origins, root);
    return word == SHADER_NONE ? word : reserve_pushed_window(l->s->t, word, l->pinned >> word & 1);
}

/* A roaming address may reach a copy of the memory that a pushed one reaches itself. So if there is
 * one, and anything is stored, all must take its way. */
static bool can_push_windows(struct lowering *l)
{
    bool roams = false, stores = false;
    FOR_EACH_INSTR (instr, l->m) {
        uint32_t root = accessed_address(l->m, instr);
        roams |= root && pushed_window(l, root) == SHADER_NONE;
        stores |= root && instr->op != SpvOpLoad;
    }
    return !(roams && stores);
}

static uint32_t search_once(struct lowering *l, const struct pointer_access *access, uint32_t root)
{
    const uint32_t key[] = {l->stretch, root};
    struct ir_instr *found = ir_map_find(l->m, &l->searches, key, ARRAY_SIZE(key));
    if (!found) {
        found = ir_def(l->m, search_windows(l->s, access));
        ir_map_set(l->m, &l->searches, key, ARRAY_SIZE(key), found);
    }
    return found->id;
}

static void lower_access(struct lowering *l, struct ir_instr *instr, uint32_t root)
{
    struct ir_module *m = l->m;
    struct pointer_access access = locate(l, instr->args[0]);
    access.instr = instr;
    if (!is_address(m, root)) {
        ir_replace(m, instr, access_targets(m, &l->targets, &access, ir_storage(m, root)));
        return;
    }

    if (instr->op == SpvOpArrayLength)
        ir_fail(m, "an array at an address has no length");
    instr->coherent |= ir_is_coherent(m, ir_pointee(m, root));
    instr->is_volatile |= ir_is_volatile(m, ir_pointee(m, root));
    uint32_t window = l->pushes_serve ? pushed_window(l, root) : SHADER_NONE;
    ir_replace(m, instr,
               window != SHADER_NONE
                   ? access_pushed_window(l->s, &access, window)
                   : access_found_window(l->s, &access, search_once(l, &access, root)));
}

/* Variables and the steps from them stay pointers. */
static uint32_t pair_for_pointer(struct ir_module *m, const struct ir_instr *user, uint32_t type)
{
    bool stays = user->op == SpvOpVariable || ir_is_step(user);
    return !stays && ir_is_pointer_value(m, type) ? pair_type(m) : type;
}

static void drop_pointer_types(struct ir_module *m)
{
    FOR_EACH_INSTR (instr, m) {
        struct ir_path path;
        if (ir_is_step(instr) && is_pointer(m, instr->id) && !ir_trace(m, instr->id, &path))
            ir_remove(instr);
    }
    ir_substitute_types(m, pair_for_pointer);
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpBitcast && ir_type_of(m, instr->args[0]) == instr->type)
            ir_replace(m, instr, instr->args[0]);
    }
    m->has_variable_pointers = false;
}

void lower_pointers(struct stage *s)
{
    struct ir_module *m = &s->m;
    if (!m->has_addresses && !m->has_variable_pointers)
        return;
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpPtrAccessChain && instr->count > 2)
            split_pointer_chain(m, instr);
    }

    struct lowering l = {s, m, .values = ir_alloc(m, m->bound, sizeof(uint32_t))};
    const uint32_t *stretches = find_stretches(m), bound = m->bound;
    if (m->has_addresses) {
        merge_repeats(m, stretches);
        l.origins = find_address_origins(m);
        if (QUIRK(s->t->request->limits, block_loads_compile_slowly))
            l.pinned = pinnable_origins(m, l.origins, s->t->request->limits->storage_alignment);
        l.pushes_serve = can_push_windows(&l);
    }
    FOR_EACH_INSTR (instr, m) {
        m->cursor = instr;
        lower_pointer_operands(&l, instr);
    }
    /* Only now are all the targets known. */
    FOR_EACH_INSTR (instr, m) {
        uint32_t root = computed_root(m, instr);
        m->cursor = instr;
        if (instr->op == SpvOpLabel)
            l.stretch = instr->id < bound ? stretches[instr->id] : instr->id;
        if (root)
            lower_access(&l, instr, root);
    }
    drop_pointer_types(m);
}
