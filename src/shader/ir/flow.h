/* Closures, and the control flow inside them.
 *
 * Passes never split a block. Control flow goes into a closure: a new function, called at the
 * cursor, whose parameters are the values that it takes from around it. */
#pragma once

#include "shader/ir/ir.h"

struct ir_closure {
    struct ir_function *function;
    struct ir_instr *call_site;
};

struct ir_loop {
    uint32_t header, next, merge;
};

struct ir_sum_loop {
    struct ir_closure closure;
    struct ir_loop loop;
    uint32_t sum, counter; /* variables */
    uint32_t number;       /* of the term at hand */
};

struct ir_closure ir_begin_closure(struct ir_module *m, uint32_t return_type); /* 0 for void */
/* Falling off the end returns zero. */
uint32_t ir_end_closure(struct ir_module *m, struct ir_closure closure);
uint32_t ir_begin_if(struct ir_module *m, uint32_t condition);
void ir_end_if(struct ir_module *m, uint32_t merge);
struct ir_loop ir_begin_loop(struct ir_module *m); /* only a return leaves it */
void ir_end_loop(struct ir_module *m, struct ir_loop loop);
void ir_return(struct ir_module *m, uint32_t value); /* 0 for none */
/* A closure that adds up `count` terms of a float type. The code between the two makes one. */
struct ir_sum_loop ir_begin_sum(struct ir_module *m, uint32_t type, uint32_t count);
uint32_t ir_end_sum(struct ir_module *m, struct ir_sum_loop loop, uint32_t term);
