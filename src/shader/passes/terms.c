#include "shader/passes/terms.h"

#include <string.h>

const struct choices no_choices = {0};

static struct term *intern(struct stage *s, struct term term)
{
    struct fitting *fitting = &s->t->fitting;
    uint32_t key[2 + SELECTOR_OPERANDS] = {term.op, term.literal};
    for (uint32_t i = 0; i < SELECTOR_OPERANDS; i++)
        key[2 + i] = term.operands[i] ? term.operands[i]->number : 0;

    struct term *known = ir_map_find(&s->m, &fitting->terms, key, ARRAY_SIZE(key));
    if (!known) {
        known = ir_alloc(&s->m, 1, sizeof(*known));
        *known = term;
        known->number = ++fitting->term_count;
        ir_map_set(&s->m, &fitting->terms, key, ARRAY_SIZE(key), known);
    }
    return known;
}

struct term *constant_term(struct stage *s, uint32_t value)
{
    return intern(s, (struct term){.op = SELECT_CONSTANT, .literal = value});
}

/* What a term equals where one constant operand decides it, or NULL. */
static struct term *shortcut(uint32_t op, struct term *a, struct term *b, struct term *c)
{
    if (op == SpvOpSelect)
        return !is_constant_term(a) ? NULL : a->literal ? b : c;
    struct term *constant = is_constant_term(a) ? a : b, *other = constant == a ? b : a;
    if (!is_constant_term(constant))
        return NULL;
    if (op == SpvOpLogicalAnd || op == SpvOpLogicalOr)
        return (constant->literal != 0) == (op == SpvOpLogicalOr) ? constant : other;
    return op == SpvOpIAdd && !constant->literal ? other : NULL;
}

struct term *make_term(struct stage *s, uint32_t op, uint32_t literal, struct term *a,
                       struct term *b, struct term *c)
{
    const struct term term = {.op = op, .literal = literal, .operands = {a, b, c}};
    uint32_t values[SELECTOR_OPERANDS] = {0}, result;
    bool constant = true;
    for (uint32_t i = 0; i < SELECTOR_OPERANDS && term.operands[i]; i++) {
        constant &= is_constant_term(term.operands[i]);
        values[i] = term.operands[i]->literal;
    }
    if (constant && selector_apply(op, values, &result))
        return constant_term(s, result);
    struct term *decided = shortcut(op, a, b, c);
    return decided ? decided : intern(s, term);
}

/* A set while it is made. */
struct builder {
    struct term *terms[MAX_CHOICES];
    uint32_t count;
    bool overflowed;
};

static void add(struct builder *builder, struct term *term)
{
    for (uint32_t i = 0; i < builder->count; i++) {
        if (builder->terms[i] == term)
            return;
    }
    builder->overflowed |= builder->count == MAX_CHOICES;
    if (!builder->overflowed)
        builder->terms[builder->count++] = term;
}

static const struct choices *finish(struct stage *s, const struct builder *builder)
{
    if (builder->overflowed)
        return NULL;
    size_t terms_bytes = builder->count * sizeof(struct term *);
    struct choices *choices = ir_alloc(&s->m, 1, sizeof(*choices) + terms_bytes);
    choices->count = builder->count;
    memcpy((void *)choices->terms, (const void *)builder->terms, terms_bytes);
    return choices;
}

const struct choices *one_choice(struct stage *s, struct term *term)
{
    return finish(s, &(struct builder){.terms = {term}, .count = 1});
}

const struct choices *join_choices(struct stage *s, const struct choices *one,
                                   const struct choices *other)
{
    if (!one || !other)
        return NULL;
    if (!one->count || !other->count)
        return one->count ? one : other;
    struct builder builder = {0};
    for (uint32_t i = 0; i < one->count + other->count; i++)
        add(&builder, i < one->count ? one->terms[i] : other->terms[i - one->count]);
    return finish(s, &builder);
}

const struct choices *combine_choices(struct stage *s, uint32_t op,
                                      const struct choices *const *operands, uint32_t count)
{
    uint32_t combinations = 1;
    for (uint32_t i = 0; i < count; i++) {
        if (!operands[i])
            return NULL;
        combinations *= operands[i]->count;
    }

    struct builder builder = {0};
    for (uint32_t each = 0; each < combinations && !builder.overflowed; each++) {
        struct term *terms[SELECTOR_OPERANDS] = {0};
        for (uint32_t i = 0, rest = each; i < count; rest /= operands[i++]->count)
            terms[i] = operands[i]->terms[rest % operands[i]->count];
        add(&builder, make_term(s, op, 0, terms[0], terms[1], terms[2]));
    }
    return finish(s, &builder);
}

bool is_one_constant(const struct choices *choices, uint32_t *value)
{
    if (!choices || choices->count != 1 || !is_constant_term(choices->terms[0]))
        return false;
    *value = choices->terms[0]->literal;
    return true;
}

static uint32_t export_below(struct stage *s, struct term *term, uint32_t depth)
{
    struct translation *t = s->t;
    if (term->step)
        return term->step;
    struct selector_step step = {.op = term->op, .literal = term->literal, .param = SHADER_NONE};
    for (uint32_t i = 0; i < SELECTOR_OPERANDS && term->operands[i] && depth < IR_MAX_NESTING; i++)
        step.operands[i] = export_below(s, term->operands[i], depth + 1);
    if (depth == IR_MAX_NESTING || t->interface.step_count == SELECTOR_MAX_STEPS)
        ir_fail(&s->m, "its descriptor indices take too many steps to work out");

    if (t->interface.step_count == t->fitting.step_capacity)
        t->fitting.steps =
            ir_grow(&s->m, t->fitting.steps, &t->fitting.step_capacity, sizeof(step));
    t->fitting.steps[t->interface.step_count++] = step;
    term->step = t->interface.step_count;
    return term->step;
}

uint32_t export_term(struct stage *s, struct term *term)
{
    return export_below(s, term, 0);
}
