/* One entry point of a SPIR-V module, in a form that passes can edit.
 *
 * The input is not trusted. Every accessor checks what it is asked, and a failure unwinds to
 * shader_translate(), so passes have no error paths. All memory belongs to the context. */
#pragma once

#include <GLSL.std.450.h>
#include <setjmp.h>
#include <spirv.h>

#include "shader/shader.h"
#include "util/macros.h"

#define IR_MAX_MODULE_BYTES (16u << 20)
#define IR_MAX_IDS (1u << 22)
#define IR_MAX_NESTING 255
/* What a small module may grow into, and how long that may take. */
#define IR_MAX_MEMORY_BYTES (512u << 20)
#define IR_MAX_STEPS (1u << 28)

#define IR_NO_MEMBER UINT32_MAX

struct ir_context {
    jmp_buf unwind;
    VkResult result;
    char cause[256];
    struct ir_chunk *chunks;
    size_t memory_bytes;
    uint32_t steps;
};

struct ir_instr {
    struct ir_instr *prev, *next;
    struct ir_function *function; /* NULL for types, constants and global variables */
    uint32_t *args;               /* the operands after the result */
    uint32_t count;
    SpvOp op;
    uint32_t type;
    uint32_t id;
    uint32_t scalars; /* how many a type holds, saturating */
    uint32_t block;   /* the number of its block, while the function is verified */
    uint16_t depth;   /* of a type or a constant */
    bool nonuniform;
    bool precise;
    bool live;
};

struct ir_function {
    struct ir_function *next;
    struct ir_instr body; /* the head of a ring, and the OpFunction that defines the id */
    uint32_t call_depth;  /* 0 until it is known */
    bool listed;
};

struct ir_decoration {
    struct ir_decoration *next;
    uint32_t member;
    SpvDecoration kind;
    uint32_t value;
    bool has_value;
    bool written; /* whether it reaches SPIRV-Cross */
};

struct ir_id {
    struct ir_instr *def;
    struct ir_decoration *decorations;
    const char *name;
};

/* From a string of words to a pointer. */
struct ir_map {
    struct ir_map_entry *entries;
    uint32_t count, capacity;
};

struct ir_mode {
    bool set;
    uint32_t count;
    uint32_t args[3];
};

#define IR_MODE_COUNT (SpvExecutionModeLocalSizeId + 1)

struct ir_module {
    struct ir_context *context;
    struct ir_id *ids;
    uint32_t bound, capacity;
    uint32_t parsed_bound; /* ids from here on were made by passes */
    struct ir_map globals, decorations;
    struct ir_function *entry; /* the first in the list of reachable functions */
    struct ir_function *last_function;
    struct ir_instr *variables; /* the parsed global variables of the entry point, through next */
    struct ir_instr *cursor;    /* new instructions go before it */
    SpvExecutionModel model;
    struct ir_mode modes[IR_MODE_COUNT];
    uint32_t glsl_set;
    uint32_t void_type, bool_type, int_type, uint_type, float_type;
};

/* A list of words as two arguments: the array and its length. */
#define IR_WORDS(...)                                                                              \
    (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)

/* Visits functions that are added meanwhile too. The body may remove the instruction at hand. */
#define FOR_EACH_INSTR(instr, m)                                                                   \
    for (struct ir_instr *instr = ir_next(&(m)->entry->body); instr; (instr) = ir_next(instr))

/* ---- ir_context.c ---- */

_Noreturn void ir_fail(struct ir_module *m, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void ir_out_of_memory(struct ir_module *m);
void ir_step(struct ir_module *m);
void *ir_alloc(struct ir_module *m, size_t count, size_t size_bytes); /* zeroed */
void *ir_grow(struct ir_module *m, const void *old, uint32_t *capacity, size_t size_bytes);
const char *ir_format(struct ir_module *m, const char *format, ...) PRINTF_LIKE(2);
void ir_context_finish(struct ir_context *context);

void *ir_map_find(struct ir_module *m, const struct ir_map *map, const uint32_t *key, size_t count);
void ir_map_set(struct ir_module *m, struct ir_map *map, const uint32_t *key, size_t count,
                void *value);

/* ---- ir_module.c ---- */

void ir_module_init(struct ir_module *m, uint32_t bound);
uint32_t ir_new_id(struct ir_module *m);
struct ir_instr *ir_new_instr(struct ir_module *m, SpvOp op, uint32_t type, uint32_t id,
                              const uint32_t *args, size_t count);
struct ir_instr *ir_def(struct ir_module *m, uint32_t id);
uint32_t ir_arg(struct ir_module *m, const struct ir_instr *instr, uint32_t index);
struct ir_instr *ir_next(const struct ir_instr *instr);
void ir_remove(struct ir_instr *instr);
/* Removes the instruction. Whatever used its result now uses the value. */
void ir_replace(struct ir_module *m, struct ir_instr *instr, uint32_t value);
struct ir_function *ir_new_function(struct ir_module *m, uint32_t return_type, uint32_t id);
void ir_list_function(struct ir_module *m, struct ir_function *function);

void ir_add_decoration(struct ir_module *m, uint32_t id, struct ir_decoration decoration);
void ir_decorate(struct ir_module *m, uint32_t id, SpvDecoration kind);
void ir_decorate_with(struct ir_module *m, uint32_t id, SpvDecoration kind, uint32_t value);
bool ir_has_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind);
uint32_t ir_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind,
                       uint32_t fallback);

/* ---- ir_types.c: types, constants and global variables ---- */

enum ir_image_arg {
    IMAGE_SAMPLED_TYPE,
    IMAGE_DIM,
    IMAGE_DEPTH,
    IMAGE_ARRAYED,
    IMAGE_MULTISAMPLED,
    IMAGE_SAMPLED, /* 1 for a texture, 2 for a storage image */
    IMAGE_FORMAT,
    IMAGE_ARG_COUNT,
};

/* A global with an identity of its own, which can be decorated. */
uint32_t ir_unique(struct ir_module *m, SpvOp op, uint32_t type, uint32_t id, const uint32_t *args,
                   size_t count);
/* A global that is the same as any other with its operands. */
uint32_t ir_intern(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args,
                   size_t count);
uint32_t ir_vector_type(struct ir_module *m, uint32_t scalar, uint32_t width); /* 1 is a scalar */
uint32_t ir_array_type(struct ir_module *m, uint32_t element, uint32_t length);
uint32_t ir_pointer_type(struct ir_module *m, SpvStorageClass storage, uint32_t pointee);
uint32_t ir_variable(struct ir_module *m, SpvStorageClass storage, uint32_t type, const char *name);

uint32_t ir_type_of(struct ir_module *m, uint32_t value);
SpvOp ir_op_of(struct ir_module *m, uint32_t id);
uint32_t ir_pointee(struct ir_module *m, uint32_t pointer);
SpvStorageClass ir_storage(struct ir_module *m, uint32_t pointer);
bool ir_is_array(struct ir_module *m, uint32_t type);
bool ir_is_aggregate(struct ir_module *m, uint32_t type); /* a struct, an array or a matrix */
uint32_t ir_part_count(struct ir_module *m, uint32_t type);
uint32_t ir_part_type(struct ir_module *m, uint32_t type, uint32_t index);
/* These three take a scalar or a vector type. */
uint32_t ir_scalar_type(struct ir_module *m, uint32_t type);
uint32_t ir_width(struct ir_module *m, uint32_t type);
uint32_t ir_scalar_bytes(struct ir_module *m, uint32_t type);

uint32_t ir_scalar(struct ir_module *m, uint32_t type, uint64_t bits);
uint32_t ir_uint(struct ir_module *m, uint32_t value);
uint32_t ir_int(struct ir_module *m, int32_t value);
uint32_t ir_float(struct ir_module *m, float value);
uint32_t ir_zero(struct ir_module *m, uint32_t type);
bool ir_is_constant(struct ir_module *m, uint32_t value);
uint64_t ir_constant_bits(struct ir_module *m, uint32_t constant);
uint32_t ir_constant_part(struct ir_module *m, uint32_t constant, uint32_t index);

/* ---- ir_build.c: instructions, added at the cursor ---- */

uint32_t ir_emit(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args, size_t count);
#define IR_OP(m, op, type, ...) ir_emit(m, SpvOp##op, type, IR_WORDS(__VA_ARGS__))
#define IR_GLSL(m, op, type, ...)                                                                  \
    IR_OP(m, ExtInst, type, (m)->glsl_set, GLSLstd450##op, __VA_ARGS__)
struct ir_instr *ir_clone(struct ir_module *m, const struct ir_instr *instr);

uint32_t ir_binary(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right);
uint32_t ir_compare(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right);
uint32_t ir_both(struct ir_module *m, uint32_t left, uint32_t right); /* either may be 0 */
uint32_t ir_add(struct ir_module *m, uint32_t value, uint32_t addend);
uint32_t ir_test_bits(struct ir_module *m, uint32_t value, uint32_t mask);
uint32_t ir_select(struct ir_module *m, uint32_t condition, uint32_t yes, uint32_t no);
uint32_t ir_or_zero(struct ir_module *m, uint32_t condition, uint32_t value); /* 0 is always */
uint32_t ir_bitcast(struct ir_module *m, uint32_t type, uint32_t value);
uint32_t ir_cast_lanes(struct ir_module *m, uint32_t scalar, uint32_t value);
uint32_t ir_to_uint(struct ir_module *m, uint32_t index);
uint32_t ir_extract(struct ir_module *m, uint32_t value, uint32_t index);
uint32_t ir_lanes(struct ir_module *m, uint32_t value, uint32_t first, uint32_t count);
uint32_t ir_vector(struct ir_module *m, const uint32_t *scalars, size_t count);
uint32_t ir_splat(struct ir_module *m, uint32_t scalar, uint32_t width);
/* Between a scalar or a vector and the 32-bit words that hold it, of which there are at most 8. */
#define IR_MAX_VECTOR_WORDS 8
uint32_t ir_word_count(struct ir_module *m, uint32_t type);
uint32_t ir_from_words(struct ir_module *m, uint32_t type, const uint32_t *words);
void ir_to_words(struct ir_module *m, uint32_t value, uint32_t *words);

uint32_t ir_chain(struct ir_module *m, uint32_t pointer, const uint32_t *indices, size_t count);
uint32_t ir_load(struct ir_module *m, uint32_t pointer);
void ir_store(struct ir_module *m, uint32_t pointer, uint32_t value);

/* ---- ir_flow.c ----
 *
 * Passes never split a block. Control flow goes into a closure: a new function, called at the
 * cursor, whose parameters are the values that it takes from around it. */

struct ir_closure {
    struct ir_function *function;
    struct ir_instr *call_site;
};

struct ir_loop {
    uint32_t header, next, merge;
};

struct ir_closure ir_begin_closure(struct ir_module *m, uint32_t return_type); /* 0 for void */
/* Falling off the end returns zero. */
uint32_t ir_end_closure(struct ir_module *m, struct ir_closure closure);
uint32_t ir_begin_if(struct ir_module *m, uint32_t condition);
void ir_end_if(struct ir_module *m, uint32_t merge);
struct ir_loop ir_begin_loop(struct ir_module *m); /* only a return leaves it */
void ir_end_loop(struct ir_module *m, struct ir_loop loop);
void ir_return(struct ir_module *m, uint32_t value); /* 0 for none */

/* ---- ir_path.c: where pointers and opaque values come from ---- */

struct ir_path {
    uint32_t variable;
    SpvStorageClass storage;
    bool nonuniform;
    uint32_t count;
    uint32_t indices[IR_MAX_NESTING];
};

/* False unless the pointer leads into a global variable of the parsed module. */
bool ir_trace(struct ir_module *m, uint32_t pointer, struct ir_path *path);
/* The pointer that a load, a store, an atomic or an interpolation goes through, or 0. */
uint32_t ir_accessed_pointer(const struct ir_instr *instr);
bool ir_is_atomic(SpvOp op);
/* Whether GLSL cannot pass values of the type around: opaque ones, and pointers to globals. */
bool ir_is_rooted(struct ir_module *m, uint32_t type);
/* Repeats at the cursor the steps from a variable to a rooted value, with one index changed. */
uint32_t ir_rederive(struct ir_module *m, uint32_t value, uint32_t old_index, uint32_t new_index);
/* Replaces the instruction by a choice among copies in which the index is 0 to count - 1. */
void ir_expand_index(struct ir_module *m, struct ir_instr *instr, uint32_t index, uint32_t count);

/* ---- ir_opcodes.c ---- */

enum ir_operand {
    OPERAND_NONE = '\0',
    OPERAND_LITERAL = 'l',
    OPERAND_TYPE = 't',
    OPERAND_VALUE = 'v',
    OPERAND_LATER_VALUE = 'p', /* of a phi */
    OPERAND_BLOCK = 'b',
    OPERAND_FUNCTION = 'f',
    OPERAND_IGNORED = '.',
};

bool ir_is_supported(SpvOp op);
uint32_t ir_required_operands(SpvOp op);
enum ir_operand ir_operand_kind(SpvOp op, uint32_t index);
bool ir_has_result(SpvOp op);
bool ir_has_type(SpvOp op);
bool ir_is_type(SpvOp op);
bool ir_is_terminator(SpvOp op);

/* ---- ir_parse.c, ir_fold.c, ir_verify*.c, ir_write.c ---- */

/* What is wrong with the header or the instruction lengths, or NULL. */
const char *ir_check_framing(const uint32_t *words, size_t word_count);
void ir_parse(struct ir_module *m, const struct shader_source *source, SpvExecutionModel model);
/* The constant that an OpSpecConstantOp yields. */
uint32_t ir_fold(struct ir_module *m, uint32_t type, SpvOp op, const uint32_t *args,
                 uint32_t count);
void ir_verify_global(struct ir_module *m, const struct ir_instr *instr);
/* Verifies what the function calls too. */
void ir_verify_function(struct ir_module *m, struct ir_function *function);
bool ir_types_agree(struct ir_module *m, const struct ir_instr *instr);
void ir_verify_flow(struct ir_module *m, const struct ir_function *function);
/* Writes what the entry point needs, and nothing else. */
const uint32_t *ir_write(struct ir_module *m, size_t *word_count);
