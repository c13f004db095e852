#include "shader/passes/narrow_indices.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/trace_values.h"
#include "shader/passes/word_arrays.h"

/* The image or the buffer, and the sampler. */
#define SIDES 2

/* A use with a dynamic index. All are planned before the module is edited. */
struct plan {
    struct plan *next;
    struct ir_instr *instr;
    struct reference references[SIDES];
    const struct choices *choices[SIDES]; /* NULL for a side that stays as it is */
    bool in_step;                         /* both sides have the same index */
};

/* How many slots a binding's elements would take if all its indices were narrowed. */
struct demand {
    uint32_t slots;
    bool is_whole; /* some index reaches every element anyway */
};

struct narrowing {
    struct stage *s;
    struct tracer tracer;
    struct plan *plans;
    struct demand *demands; /* by binding */
    struct ir_map counted;  /* by binding and term */
};

/* A selector poses as a constant of its own, which stays itself inside a closure. */
static uint32_t index_for(struct stage *s, struct term *term)
{
    struct ir_module *m = &s->m;
    if (is_constant_term(term))
        return ir_uint(m, term->literal);
    uint32_t index = ir_unique(m, SpvOpConstant, m->uint_type, 0, IR_WORDS(0));
    export_term(s, term);
    ir_map_set(m, &s->t->fitting.selectors, IR_WORDS(s->kind, index), &term->step);
    return index;
}

static uint32_t value_of(struct stage *s, struct term *term)
{
    if (is_constant_term(term))
        return ir_uint(&s->m, term->literal);
    uint32_t number = export_term(s, term);
    struct selector_step *step = &s->t->fitting.steps[number - 1];
    if (step->param == SHADER_NONE)
        step->param = take_params(s->t, 1, 1);
    return load_word(s, WORDS_PARAMS, step->param);
}

/* Copies the use to the cursor. Its index may also pick a member or a texel, and stays there. */
static uint32_t copy_with(struct stage *s, const struct plan *plan, struct term *terms[SIDES])
{
    struct ir_module *m = &s->m;
    const struct ir_instr *before = m->cursor->prev;
    uint32_t derived = ir_rederive(m, plan->instr->args[0], 0, 0);
    for (struct ir_instr *step = before->next; step != m->cursor; step = step->next) {
        struct ir_path path;
        if (step->op != SpvOpAccessChain || step->count < 2 || !ir_trace(m, step->args[0], &path) ||
            path.count)
            continue;
        uint32_t index = ir_def(m, step->args[1])->id;
        for (uint32_t side = 0; side < SIDES; side++) {
            const struct reference *reference = &plan->references[side];
            if (terms[side] && path.variable == reference->variable &&
                index == ir_def(m, reference->index)->id)
                step->args[1] = index_for(s, terms[side]);
        }
    }
    struct ir_instr *copy = ir_clone(m, plan->instr);
    copy->args[0] = derived;
    return copy->id;
}

static uint32_t choice_count(const struct plan *plan, uint32_t side)
{
    return plan->choices[side] ? plan->choices[side]->count : 1;
}

static void carry_out(struct stage *s, const struct plan *plan)
{
    struct ir_module *m = &s->m;
    uint32_t rows = choice_count(plan, 0), columns = plan->in_step ? 1 : choice_count(plan, 1);
    uint32_t count = rows * columns, result = 0;
    m->cursor = plan->instr;
    struct ir_closure closure = {0};
    if (count > 1)
        closure = ir_begin_closure(m, plan->instr->type);

    for (uint32_t i = 0; i < count; i++) {
        const uint32_t picks[SIDES] = {i / columns, plan->in_step ? i : i % columns};
        struct term *terms[SIDES] = {0};
        uint32_t chosen = 0;
        for (uint32_t side = 0; side < SIDES; side++) {
            terms[side] = plan->choices[side] ? plan->choices[side]->terms[picks[side]] : NULL;
            /* The last choice needs no test. */
            if (i + 1 == count || (side ? columns : rows) == 1)
                continue;
            uint32_t index = ir_to_uint(m, plan->references[side].index);
            chosen =
                ir_both(m, chosen, ir_compare(m, SpvOpIEqual, index, value_of(s, terms[side])));
        }
        uint32_t merge = chosen ? ir_begin_if(m, chosen) : 0;
        result = copy_with(s, plan, terms);
        if (count > 1)
            ir_return(m, result);
        if (merge)
            ir_end_if(m, merge);
    }
    ir_replace(m, plan->instr, count > 1 ? ir_end_closure(m, closure) : result);
}

static void count_demand(struct narrowing *n, uint32_t binding, const struct choices *choices)
{
    struct ir_module *m = &n->s->m;
    n->demands[binding].is_whole |= !choices;
    for (uint32_t i = 0; choices && i < choices->count; i++) {
        const uint32_t key[] = {binding, choices->terms[i]->number};
        n->demands[binding].slots += !ir_map_find(m, &n->counted, key, ARRAY_SIZE(key));
        ir_map_set(m, &n->counted, key, ARRAY_SIZE(key), n);
    }
}

/* NULL where the whole array would take no more slots. */
static const struct choices *few_choices(struct narrowing *n, const struct reference *reference)
{
    const struct choices *choices =
        reference->index ? trace_value(&n->tracer, reference->index) : 0;
    return choices && choices->count < reference->span.count ? choices : NULL;
}

static void plan_use(struct narrowing *n, const struct use *use)
{
    struct stage *s = n->s;
    const struct reference *resource = &use->resource;
    const struct choices *choices = few_choices(n, resource);
    count_demand(n, resource->span.binding,
                 resource->index ? choices : one_choice(s, constant_term(s, resource->span.first)));
    if (!resource->index && !use->sampler.index)
        return;

    struct plan *plan = ir_alloc(&s->m, 1, sizeof(*plan));
    *plan = (struct plan){
        .next = n->plans,
        .instr = use->instr,
        .references = {*resource, use->sampler},
        .choices = {choices, few_choices(n, &use->sampler)},
        .in_step = resource->index && use->sampler.index &&
                   is_same_value(&s->m, resource->index, use->sampler.index),
    };
    n->plans = plan;
}

static bool has_selectors(const struct choices *choices)
{
    bool found = false;
    for (uint32_t i = 0; choices && i < choices->count; i++)
        found |= !is_constant_term(choices->terms[i]);
    return found;
}

static const struct choices *each_element(struct stage *s, uint32_t count)
{
    const struct choices *choices = &no_choices;
    for (uint32_t i = 0; choices && i < count; i++)
        choices = join_choices(s, choices, one_choice(s, constant_term(s, i)));
    return choices;
}

/* A selector's slot comes on top of those of the constants, so it has to pay for itself. */
static void settle(struct narrowing *n, struct plan *plan)
{
    struct span span = plan->references[0].span;
    const struct demand *demand = &n->demands[span.binding];
    if (has_selectors(plan->choices[0]) && (demand->is_whole || demand->slots > span.count))
        plan->choices[0] = NULL;
    if (!plan->in_step)
        return;
    if (!plan->choices[0])
        plan->choices[0] = each_element(n->s, MIN(span.count, plan->references[1].span.count));
    plan->choices[1] = plan->choices[0];
}

static bool uses_descriptor(struct ir_module *m, struct ir_instr *instr)
{
    uint32_t pointer = ir_accessed_pointer(instr);
    return image_operation(m, instr) ||
           (pointer && (ir_storage(m, pointer) == SpvStorageClassUniform ||
                        ir_storage(m, pointer) == SpvStorageClassStorageBuffer));
}

void narrow_indices(struct stage *s)
{
    struct ir_module *m = &s->m;
    struct narrowing n = {.s = s};
    n.demands = ir_alloc(m, s->t->request->binding_count, sizeof(*n.demands));
    tracer_init(&n.tracer, s);

    FOR_EACH_INSTR (instr, m) {
        struct use use = {.instr = instr};
        if (uses_descriptor(m, instr) && !is_dead(&n.tracer.code, instr) && describe_use(s, &use))
            plan_use(&n, &use);
    }
    FOR_EACH_INSTR (instr, m) {
        if (uses_descriptor(m, instr) && is_dead(&n.tracer.code, instr))
            ir_replace(m, instr, instr->type ? ir_zero(m, instr->type) : 0);
    }
    for (struct plan *plan = n.plans; plan; plan = plan->next) {
        settle(&n, plan);
        if (plan->choices[0] || plan->choices[1])
            carry_out(s, plan);
    }
}
