#include "shader/passes/reachable_code.h"

#include <string.h>

static const struct instr_list *prepend(struct ir_module *m, const struct instr_list *list,
                                        const struct ir_instr *instr)
{
    struct instr_list *added = ir_alloc(m, 1, sizeof(*added));
    *added = (struct instr_list){(struct instr_list *)list, instr};
    return added;
}

static const struct store *prepend_store(struct ir_module *m, const struct store *list,
                                         struct store store)
{
    struct store *added = ir_alloc(m, 1, sizeof(*added));
    *added = store;
    added->next = list;
    return added;
}

const struct instr_list *callers_of(struct code_map *code, const struct ir_instr *parameter,
                                    uint32_t *operand)
{
    const struct ir_instr *body = &parameter->function->body;
    for (*operand = 0; parameter != body; parameter = parameter->prev)
        ++*operand;
    return ir_map_find(code->m, &code->callers, &body->id, 1);
}

static void prepend_indices(struct store *store, const uint32_t *indices, uint32_t count)
{
    if (store->depth + count <= MAX_ACCESS_DEPTH) {
        memmove(store->indices + count, store->indices, store->depth * sizeof(*indices));
        memcpy(store->indices, indices, count * sizeof(*indices));
    }
    store->depth = MIN(store->depth + count, MAX_ACCESS_DEPTH + 1);
}

/* A store through a parameter goes to the variable of each call. */
static void note_store(struct code_map *code, struct store store, uint32_t pointer)
{
    struct ir_module *m = code->m;
    const struct ir_instr *def = ir_def(m, pointer);
    for (; ir_is_step(def); def = ir_def(m, def->args[0]))
        prepend_indices(&store, def->args + 1, def->count - 1);

    if (def->op == SpvOpFunctionParameter) {
        uint32_t operand;
        for (const struct instr_list *call = callers_of(code, def, &operand); call;
             call = call->next)
            note_store(code, store, call->instr->args[operand]);
    } else if (def->op == SpvOpVariable) {
        const struct store *earlier = ir_map_find(m, &code->stores, &def->id, 1);
        ir_map_set(m, &code->stores, &def->id, 1, (void *)prepend_store(m, earlier, store));
    }
}

static uint32_t target_of(struct ir_module *m, const struct ir_instr *terminator, uint32_t operand)
{
    bool is_block = ir_operand_kind(terminator->op, operand) == OPERAND_BLOCK;
    return is_block ? ir_def(m, terminator->args[operand])->id : 0;
}

static void note_edges(struct code_map *code, const struct ir_instr *instr)
{
    struct ir_module *m = code->m;
    if (instr->op == SpvOpFunctionCall) {
        const struct instr_list *earlier = ir_map_find(m, &code->callers, instr->args, 1);
        ir_map_set(m, &code->callers, instr->args, 1, (void *)prepend(m, earlier, instr));
    }
    for (uint32_t i = 0; ir_is_terminator(instr->op) && i < instr->count; i++) {
        struct block_state *target = &code->blocks[target_of(m, instr, i)];
        if (target != code->blocks)
            target->entries = prepend(m, target->entries, instr);
    }
}

void map_code(struct code_map *code, struct ir_module *m)
{
    uint32_t count = 0, label = 0;
    FOR_EACH_INSTR (instr, m)
        instr->block = count++;
    *code = (struct code_map){
        .m = m,
        .labels = ir_alloc(m, count, sizeof(*code->labels)),
        .blocks = ir_alloc(m, m->bound, sizeof(*code->blocks)),
    };
    FOR_EACH_INSTR (instr, m) {
        label = instr->op == SpvOpLabel ? instr->id : label;
        code->labels[instr->block] = label;
        note_edges(code, instr);
    }
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpStore)
            note_store(code, (struct store){.instr = instr}, instr->args[0]);
    }
}

bool is_dead(const struct code_map *code, const struct ir_instr *instr)
{
    return code->blocks[code->labels[instr->block]].dead;
}

bool can_branch(const struct code_map *code, uint32_t from_label, uint32_t to_label)
{
    const struct block_state *from = &code->blocks[from_label];
    return !from->dead && (!from->only_target || from->only_target == to_label);
}

/* A walk over blocks, which meets each once. */
struct walk {
    struct code_map *code;
    uint32_t *pending;
    uint32_t count, capacity;
};

static void reach(struct walk *walk, uint32_t label)
{
    struct block_state *block = &walk->code->blocks[label];
    if (!label || block->visit == walk->code->visit)
        return;
    block->visit = walk->code->visit;
    if (walk->count == walk->capacity)
        walk->pending = ir_grow(walk->code->m, walk->pending, &walk->capacity, sizeof(label));
    walk->pending[walk->count++] = label;
}

static uint32_t first_label(const struct ir_instr *body)
{
    while (body->op != SpvOpLabel)
        body = body->next;
    return body->id;
}

static uint32_t target_for(struct ir_module *m, const struct ir_instr *branch, uint32_t value)
{
    if (branch->op == SpvOpBranchConditional)
        return target_of(m, branch, value ? 1 : 2);
    for (uint32_t i = 2; i + 1 < branch->count; i += 2) {
        if (branch->args[i] == value)
            return target_of(m, branch, i + 1);
    }
    return target_of(m, branch, 1);
}

static void walk_from_entry(struct code_map *code)
{
    struct ir_module *m = code->m;
    struct walk walk = {.code = code};
    code->visit++;
    reach(&walk, first_label(&m->entry->body));
    while (walk.count) {
        uint32_t label = walk.pending[--walk.count];
        const struct ir_instr *instr = ir_def(m, label);
        for (; !ir_is_terminator(instr->op); instr = instr->next) {
            if (instr->op == SpvOpFunctionCall)
                reach(&walk, first_label(ir_def(m, instr->args[0])));
        }
        for (uint32_t i = 0; i < instr->count; i++) {
            if (can_branch(code, label, target_of(m, instr, i)))
                reach(&walk, target_of(m, instr, i));
        }
    }
}

bool find_dead_code(struct code_map *code, constant_oracle is_constant, void *user)
{
    bool found = false;
    FOR_EACH_INSTR (instr, code->m) {
        struct block_state *block = &code->blocks[code->labels[instr->block]];
        uint32_t value;
        if ((instr->op == SpvOpBranchConditional || instr->op == SpvOpSwitch) && !block->dead &&
            !block->only_target && is_constant(user, instr->args[0], &value)) {
            block->only_target = target_for(code->m, instr, value);
            found = true;
        }
    }
    walk_from_entry(code);
    FOR_EACH_INSTR (instr, code->m) {
        if (instr->op == SpvOpLabel)
            code->blocks[instr->id].dead = code->blocks[instr->id].visit != code->visit;
    }
    return found;
}

struct search {
    struct walk walk;
    const struct store *all;
    cover_test covers;
    void *user;
    struct reaching found;
};

/* Goes back from a position to the start of its block, and on to the blocks before. */
static void search_block(struct search *search, uint32_t label, uint32_t end)
{
    struct code_map *code = search->walk.code;
    for (const struct store *store = search->all; store; store = store->next) {
        ir_step(code->m);
        if (code->labels[store->instr->block] != label || store->instr->block >= end)
            continue;
        search->found.stores = prepend_store(code->m, search->found.stores, *store);
        if (search->covers(search->user, store))
            return;
    }
    const struct instr_list *entry = code->blocks[label].entries;
    search->found.initializer |= !entry;
    for (; entry; entry = entry->next) {
        if (can_branch(code, code->labels[entry->instr->block], label))
            reach(&search->walk, code->labels[entry->instr->block]);
    }
}

struct reaching reaching_stores(struct code_map *code, uint32_t variable,
                                const struct ir_instr *load, cover_test covers, void *user)
{
    struct ir_module *m = code->m;
    struct search search = {.walk.code = code,
                            .all = ir_map_find(m, &code->stores, &variable, 1),
                            .covers = covers,
                            .user = user};
    code->visit++;
    search_block(&search, code->labels[load->block], load->block);
    while (search.walk.count)
        search_block(&search, search.walk.pending[--search.walk.count], UINT32_MAX);

    /* Calls are not followed. A global may also hold what an earlier call of this function left. */
    bool outlives = !ir_def(m, variable)->function && load->function != m->entry;
    for (const struct store *store = search.all; store; store = store->next) {
        if (!is_dead(code, store->instr) &&
            (store->instr->function != load->function || (outlives && search.found.initializer)))
            search.found.stores = prepend_store(m, search.found.stores, *store);
    }
    return search.found;
}
