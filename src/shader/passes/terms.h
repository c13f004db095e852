/* Expressions that are the same for a whole draw, and the sets of them that a value may equal. */
#pragma once

#include "shader/passes/translation.h"

#define MAX_CHOICES 64

/* Equal terms are one object. */
struct term {
    uint32_t op;      /* as in a selector_step */
    uint32_t literal; /* for SELECT_INLINE, the binding */
    struct term *operands[SELECTOR_OPERANDS];
    uint32_t number;
    uint32_t step; /* counted from 1, once replay has to work it out */
};

/* NULL stands for a value of which nothing is known, and an empty set for an undefined one. */
struct choices {
    uint32_t count;
    struct term *terms[];
};

extern const struct choices no_choices;

static inline bool is_constant_term(const struct term *term)
{
    return term && term->op == SELECT_CONSTANT;
}

struct term *constant_term(struct stage *s, uint32_t value);
/* Unused operands are NULL. */
struct term *make_term(struct stage *s, uint32_t op, uint32_t literal, struct term *a,
                       struct term *b, struct term *c);

const struct choices *one_choice(struct stage *s, struct term *term);
const struct choices *join_choices(struct stage *s, const struct choices *one,
                                   const struct choices *other);
/* The op on each combination of the operands. */
const struct choices *combine_choices(struct stage *s, uint32_t op,
                                      const struct choices *const *operands, uint32_t count);
bool is_one_constant(const struct choices *choices, uint32_t *value);

/* Has replay work the term out. Returns its step. */
uint32_t export_term(struct stage *s, struct term *term);
