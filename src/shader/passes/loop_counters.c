#include "shader/passes/loop_counters.h"

struct counter {
    struct tracer *tracer;
    const struct ir_instr *self; /* the phi, or the load */
    uint32_t start;              /* ids of values */
    const struct ir_instr *next;
    const struct ir_instr *step_store; /* NULL for a phi */
    const struct ir_instr *start_store;
    const struct ir_instr *loop; /* its merge instruction */
    const struct ir_instr *guard;
};

static bool always(void *user, const struct store *store)
{
    return true;
}

/* Whether just two stores reach a load of a whole variable. The earlier comes first. */
static bool find_stores(struct code_map *code, const struct ir_instr *load,
                        const struct ir_instr *stores[2])
{
    const struct ir_instr *variable = ir_def(code->m, load->args[0]);
    if (variable->op != SpvOpVariable || variable->args[0] != SpvStorageClassFunction)
        return false;
    struct reaching reaching = reaching_stores(code, variable->id, load, always, NULL);
    const struct store *one = reaching.stores, *other = one ? one->next : NULL;
    if (!other || other->next || reaching.initializer)
        return false;
    bool swap = one->instr->block > other->instr->block;
    stores[swap] = one->instr;
    stores[!swap] = other->instr;
    return stores[0]->function == load->function && stores[1]->function == load->function;
}

static bool is_counter(const struct counter *counter, uint32_t id)
{
    struct code_map *code = &counter->tracer->code;
    const struct ir_instr *def = ir_def(code->m, id), *stores[2];
    if (!counter->step_store)
        return def == counter->self;
    return def->op == SpvOpLoad && find_stores(code, def, stores) &&
           stores[0] == counter->start_store && stores[1] == counter->step_store;
}

static const struct ir_instr *terminator_of(const struct ir_instr *instr)
{
    while (!ir_is_terminator(instr->op))
        instr = instr->next;
    return instr;
}

/* The step must lie in the block that goes back to the loop's header, and the guard at its top. */
static bool find_loop(struct counter *counter, const struct ir_instr *in_last_block)
{
    struct ir_module *m = counter->tracer->code.m;
    const struct ir_instr *back = terminator_of(in_last_block);
    if (back->op != SpvOpBranch)
        return false;
    counter->guard = terminator_of(ir_def(m, back->args[0]));
    counter->loop = counter->guard->prev;
    if (counter->loop->op != SpvOpLoopMerge || counter->loop->block > back->block)
        return false;
    if (counter->guard->op == SpvOpBranch)
        counter->guard = terminator_of(ir_def(m, counter->guard->args[0]));
    return counter->guard->op == SpvOpBranchConditional &&
           (counter->guard->args[1] == counter->loop->args[0]) !=
               (counter->guard->args[2] == counter->loop->args[0]);
}

static bool find_phi_counter(struct counter *counter)
{
    const struct code_map *code = &counter->tracer->code;
    const struct ir_instr *phi = counter->self;
    if (phi->count != 4)
        return false;
    uint32_t back = ir_def(code->m, phi->args[3])->block > phi->block ? 2 : 0;
    counter->start = phi->args[2 - back];
    counter->next = ir_def(code->m, phi->args[back]);
    return find_loop(counter, ir_def(code->m, phi->args[back + 1])) &&
           code->labels[counter->loop->block] == code->labels[phi->block];
}

static bool is_past_guard(const struct counter *counter, const struct ir_instr *instr)
{
    return instr->block > counter->guard->block &&
           instr->block < ir_def(counter->tracer->code.m, counter->loop->args[0])->block;
}

static bool find_variable_counter(struct counter *counter)
{
    struct code_map *code = &counter->tracer->code;
    const struct ir_instr *stores[2];
    if (!find_stores(code, counter->self, stores))
        return false;
    counter->start_store = stores[0];
    counter->step_store = stores[1];
    counter->start = stores[0]->args[1];
    counter->next = ir_def(code->m, stores[1]->args[1]);
    return find_loop(counter, stores[1]) && stores[0]->block < counter->loop->block;
}

/* Whether the value that ends the loop can be seen by more than the guard. */
static bool shows_last_value(const struct counter *counter, const struct ir_instr *test)
{
    if (counter->step_store)
        return !is_past_guard(counter, counter->self);
    struct ir_module *m = counter->tracer->code.m;
    const struct ir_instr *body = &counter->self->function->body;
    for (const struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        for (uint32_t i = 0; i < instr->count && instr != test; i++) {
            if (ir_operand_kind(instr->op, i) != OPERAND_LITERAL &&
                ir_def(m, instr->args[i]) == counter->self && !is_past_guard(counter, instr))
                return true;
        }
    }
    return false;
}

/* An operation of the counter with a constant. */
struct with_constant {
    uint32_t op;
    uint32_t operands[SELECTOR_OPERANDS];
    uint32_t counter_operand;
};

static bool match(const struct counter *counter, const struct ir_instr *instr,
                  struct with_constant *found)
{
    uint32_t unused;
    *found = (struct with_constant){.op = instr->op};
    if (instr->count != 2 || !selector_apply(instr->op, found->operands, &unused))
        return false;
    uint32_t own = found->counter_operand = is_counter(counter, instr->args[1]);
    return (own || is_counter(counter, instr->args[0])) &&
           is_one_constant(trace_value(counter->tracer, instr->args[!own]), &found->operands[!own]);
}

static uint32_t apply(struct with_constant operation, uint32_t value)
{
    operation.operands[operation.counter_operand] = value;
    selector_apply(operation.op, operation.operands, &value);
    return value;
}

const struct choices *trace_loop_counter(struct tracer *tracer, const struct ir_instr *def)
{
    struct stage *s = tracer->s;
    struct counter counter = {.tracer = tracer, .self = def};
    if (def->op == SpvOpPhi ? !find_phi_counter(&counter)
                            : def->op != SpvOpLoad || !find_variable_counter(&counter))
        return NULL;

    const struct ir_instr *condition = ir_def(&s->m, counter.guard->args[0]);
    struct with_constant step, test;
    uint32_t value;
    if (!match(&counter, counter.next, &step) || !match(&counter, condition, &test) ||
        !is_one_constant(trace_value(tracer, counter.start), &value))
        return NULL;

    bool leaves_if_true = counter.guard->args[1] == counter.loop->args[0];
    const struct choices *values = &no_choices;
    for (uint32_t turn = 0; apply(test, value) != leaves_if_true; value = apply(step, value)) {
        if (turn++ == MAX_CHOICES)
            return NULL;
        values = join_choices(s, values, one_choice(s, constant_term(s, value)));
    }
    if (shows_last_value(&counter, condition))
        values = join_choices(s, values, one_choice(s, constant_term(s, value)));
    return values;
}
