#include "shader/passes/pool_constants.h"
#include "shader/passes/reach_targets.h"

/* Mesa gives each element of a table a vec4 of its own, so only short ones are left to it. */
#define MAX_PLAIN_TABLE_WORDS 64
/* Half of what fits, since Mesa adds the offsets of accesses. */
#define MAX_IMMEDIATE_WORDS 2048
/* No instruction holds a longer initializer, and no GL as many uniforms. */
#define MAX_POOL_WORDS (1u << 17)

struct pool {
    struct ir_module *m;
    uint32_t variable, length;
    uint32_t *words; /* ids */
    uint32_t count, capacity;
    struct ir_map starts; /* by constant */
    struct ir_map tables; /* by variable */
};

struct table {
    uint32_t value; /* the one constant that the variable ever holds */
    bool is_spoilt;
};

static bool is_composite(struct ir_module *m, uint32_t type)
{
    return ir_op_of(m, type) == SpvOpTypeVector || ir_is_aggregate(m, type);
}

static bool holds_only_words(struct ir_module *m, uint32_t type)
{
    ir_step(m);
    SpvOp op = ir_op_of(m, type);
    if (!is_composite(m, type))
        return (op == SpvOpTypeInt || op == SpvOpTypeFloat) && ir_scalar_bytes(m, type) == 4;
    for (uint32_t i = 0; i < (op == SpvOpTypeStruct ? ir_part_count(m, type) : 1); i++) {
        if (!holds_only_words(m, ir_part_type(m, type, i)))
            return false;
    }
    return true;
}

static void append_word(struct pool *pool, uint32_t bits)
{
    if (pool->count == MAX_POOL_WORDS)
        ir_fail(pool->m, "it has more than %u words of constants", MAX_POOL_WORDS);
    if (pool->count == pool->capacity)
        pool->words = ir_grow(pool->m, pool->words, &pool->capacity, sizeof(uint32_t));
    pool->words[pool->count++] = ir_uint(pool->m, bits);
}

static void append(struct pool *pool, uint32_t constant)
{
    struct ir_module *m = pool->m;
    uint32_t type = ir_type_of(m, constant);
    if (!is_composite(m, type))
        append_word(pool, (uint32_t)ir_constant_bits(m, constant));
    for (uint32_t i = 0; is_composite(m, type) && i < ir_part_count(m, type); i++)
        append(pool, ir_constant_part(m, constant, i));
}

/* The number of the constant's first word. */
static uint32_t start_of(struct pool *pool, uint32_t constant)
{
    uint32_t *start = ir_map_find(pool->m, &pool->starts, &constant, 1);
    if (!start) {
        start = ir_alloc(pool->m, 1, sizeof(*start));
        *start = pool->count;
        ir_map_set(pool->m, &pool->starts, &constant, 1, start);
        append(pool, constant);
    }
    return *start;
}

static uint32_t load_pooled(struct pool *pool, uint32_t type, uint32_t word)
{
    struct ir_module *m = pool->m;
    if (!is_composite(m, type)) {
        uint32_t lane = ir_is_constant(m, word)
                            ? ir_uint(m, (uint32_t)ir_constant_bits(m, word) % 4)
                            : ir_binary(m, SpvOpBitwiseAnd, word, ir_uint(m, 3));
        uint32_t pointer = ir_chain(m, pool->variable, IR_WORDS(ir_shift_down(m, word, 2), lane));
        return ir_bitcast(m, type, ir_load(m, pointer));
    }
    uint32_t count = ir_part_count(m, type);
    uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t part = ir_part_type(m, type, i);
        parts[i] = load_pooled(pool, part, word);
        word = ir_add(m, word, ir_def(m, part)->scalars);
    }
    return ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
}

/* NULL unless the value points into a variable that is large enough to be a table. */
static struct table *table_at(struct pool *pool, uint32_t value, struct ir_path *path)
{
    struct ir_module *m = pool->m;
    if (ir_op_of(m, ir_type_of(m, value)) != SpvOpTypePointer)
        return NULL;
    ir_trace(m, value, path);
    const struct ir_instr *variable = ir_def(m, path->variable);
    if (variable->op != SpvOpVariable ||
        (variable->args[0] != SpvStorageClassFunction &&
         variable->args[0] != SpvStorageClassPrivate) ||
        ir_def(m, ir_pointee(m, variable->id))->scalars <= MAX_PLAIN_TABLE_WORDS)
        return NULL;

    struct table *table = ir_map_find(m, &pool->tables, &variable->id, 1);
    if (!table) {
        table = ir_alloc(m, 1, sizeof(*table));
        table->value = variable->count > 1 ? ir_def(m, variable->args[1])->id : 0;
        table->is_spoilt = !holds_only_words(m, ir_pointee(m, variable->id));
        ir_map_set(m, &pool->tables, &variable->id, 1, table);
    }
    return table;
}

static void note_accesses(struct pool *pool, const struct ir_instr *instr)
{
    struct ir_module *m = pool->m;
    for (uint32_t i = 0; i < instr->count && !ir_is_step(instr); i++) {
        struct ir_path path;
        struct table *table = ir_operand_kind(instr->op, i) == OPERAND_VALUE
                                  ? table_at(pool, instr->args[i], &path)
                                  : NULL;
        if (!table || instr->op == SpvOpLoad)
            continue;
        uint32_t stored = instr->op == SpvOpStore ? ir_def(m, instr->args[1])->id : 0;
        table->is_spoilt |= !stored || path.count || !ir_is_constant(m, stored) ||
                            (table->value && table->value != stored);
        table->value = stored;
    }
}

static void redirect_access(struct pool *pool, struct ir_instr *instr)
{
    struct ir_module *m = pool->m;
    struct ir_path path;
    const struct table *table = table_at(pool, instr->args[0], &path);
    if (!table || table->is_spoilt || !table->value)
        return;
    if (instr->op == SpvOpStore) {
        ir_remove(instr);
        return;
    }
    m->cursor = instr;
    uint32_t type = ir_pointee(m, path.variable);
    uint32_t word = scalar_offset(m, &type, path.indices, path.count);
    ir_replace(m, instr, load_pooled(pool, type, ir_add(m, word, start_of(pool, table->value))));
}

/* Whether any value may stand for each of its constants. */
static bool only_computes(SpvOp op)
{
    return (op >= SpvOpSNegate && op <= SpvOpBitCount) || op == SpvOpExtInst || op == SpvOpStore ||
           op == SpvOpCompositeConstruct || op == SpvOpFunctionCall || op == SpvOpReturnValue;
}

static void pool_operands(struct pool *pool)
{
    struct ir_module *m = pool->m;
    struct ir_map immediates = {0};
    uint32_t immediate_words = 0;
    FOR_EACH_INSTR (instr, m) {
        for (uint32_t i = 0; only_computes(instr->op) && i < instr->count; i++) {
            if (ir_operand_kind(instr->op, i) != OPERAND_VALUE ||
                !ir_is_constant(m, instr->args[i]))
                continue;
            struct ir_instr *constant = ir_def(m, instr->args[i]);
            if (ir_map_find(m, &immediates, &constant->id, 1) ||
                constant->op == SpvOpConstantNull || !holds_only_words(m, constant->type))
                continue;
            uint32_t words = MIN(ir_def(m, constant->type)->scalars, MAX_POOL_WORDS);
            if (immediate_words + words <= MAX_IMMEDIATE_WORDS) {
                immediate_words += words;
                ir_map_set(m, &immediates, &constant->id, 1, constant);
            } else {
                m->cursor = instr;
                instr->args[i] =
                    load_pooled(pool, constant->type, ir_uint(m, start_of(pool, constant->id)));
            }
        }
    }
}

static void initialize(struct pool *pool)
{
    struct ir_module *m = pool->m;
    while (pool->count % 4)
        append_word(pool, 0);
    uint32_t count = pool->count / 4, uvec4 = ir_vector_type(m, m->uint_type, 4);
    for (size_t i = 0; i < count; i++)
        pool->words[i] = ir_intern(m, SpvOpConstantComposite, uvec4, &pool->words[4 * i], 4);
    ir_def(m, pool->length)->args[0] = count;

    struct ir_instr *variable = ir_def(m, pool->variable);
    variable->count = 2;
    variable->args = ir_alloc(m, variable->count, sizeof(uint32_t));
    variable->args[0] = SpvStorageClassUniformConstant;
    variable->args[1] =
        ir_unique(m, SpvOpConstantComposite, ir_pointee(m, pool->variable), 0, pool->words, count);
}

void pool_constants(struct stage *s)
{
    struct ir_module *m = &s->m;
    struct pool pool = {.m = m,
                        .length = ir_unique(m, SpvOpConstant, m->uint_type, 0, IR_WORDS(1))};
    uint32_t type = ir_unique(m, SpvOpTypeArray, 0, 0,
                              IR_WORDS(ir_vector_type(m, m->uint_type, 4), pool.length));
    pool.variable = ir_variable(m, SpvStorageClassUniformConstant, type,
                                ir_format(m, "vkongl_constants_s%u", s->kind));

    FOR_EACH_INSTR (instr, m)
        note_accesses(&pool, instr);
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpLoad || instr->op == SpvOpStore)
            redirect_access(&pool, instr);
    }
    pool_operands(&pool);
    if (pool.count)
        initialize(&pool);
}
