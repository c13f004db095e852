/* Which blocks can run, and which stores a load can see. */
#pragma once

#include "shader/passes/translation.h"

/* How far into a variable an access is followed. */
#define MAX_ACCESS_DEPTH 8

struct instr_list {
    struct instr_list *next;
    const struct ir_instr *instr;
};

/* To a function's or a private variable. */
struct store {
    const struct store *next;
    const struct ir_instr *instr;
    uint32_t depth; /* past MAX_ACCESS_DEPTH, the indices are not known */
    uint32_t indices[MAX_ACCESS_DEPTH];
};

struct block_state {
    const struct instr_list *entries; /* the terminators that lead here */
    uint32_t only_target;             /* the way that its terminator always takes, or 0 */
    uint32_t visit;
    bool dead;
};

/* It holds until the module is edited. Each instruction's `block` is its position in the module. */
struct code_map {
    struct ir_module *m;
    uint32_t *labels;           /* of the block at each position */
    struct block_state *blocks; /* by label */
    struct ir_map callers;      /* by function: an instr_list */
    struct ir_map stores;       /* by variable, the last first */
    uint32_t visit;
};

void map_code(struct code_map *code, struct ir_module *m);
bool is_dead(const struct code_map *code, const struct ir_instr *instr);
bool can_branch(const struct code_map *code, uint32_t from_label, uint32_t to_label);

/* Tells whether a condition or a switch's selector has only one value. */
typedef bool (*constant_oracle)(void *user, uint32_t id, uint32_t *value);
/* Returns whether any more blocks or branches were found dead. */
bool find_dead_code(struct code_map *code, constant_oracle is_constant, void *user);

/* The calls of a parameter's function, and which of their operands it takes. */
const struct instr_list *callers_of(struct code_map *code, const struct ir_instr *parameter,
                                    uint32_t *operand);

/* Tells whether a store writes all that a load reads. */
typedef bool (*cover_test)(void *user, const struct store *store);

struct reaching {
    const struct store *stores;
    bool initializer; /* the load may come before them all */
};

struct reaching reaching_stores(struct code_map *code, uint32_t variable,
                                const struct ir_instr *load, cover_test covers, void *user);
