/* One entry point of a SPIR-V module, in a form that passes can edit.
 *
 * The input is not trusted. Every accessor checks what it is asked, and a failure unwinds to
 * shader_translate(), so passes have no error paths. All memory belongs to the context. */
#pragma once

#include <GLSL.std.450.h>
#include <setjmp.h>
#include <spirv.h>

#include "shader/ir/source.h"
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
    uint32_t scalars;    /* how many a type holds, saturating */
    uint32_t block;      /* the number of its block, while the function is verified */
    uint32_t strictness; /* ir_strictness bits */
    uint16_t depth;      /* of a type or a constant */
    uint8_t alignment;   /* what a load or a store promises, in bytes and at most 16; or 0 */
    bool nonuniform;
    bool precise;
    bool rounds_to_zero;
    bool coherent;    /* an access that other invocations are to see, or that is to see theirs */
    bool is_volatile; /* and one that may not be merged with the last */
    bool unlowered; /* a global variable as Vulkan has it, which GLSL may not be able to declare */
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
    struct ir_float_mode *float_modes;
    bool has_addresses, has_variable_pointers, has_narrow_types;
    uint32_t glsl_set;
    uint32_t void_type, bool_type, int_type, uint_type, float_type;
};

/* A list of words as two arguments: the array and its length. */
#define IR_WORDS(...)                                                                              \
    (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)

/* Visits functions that are added meanwhile too. The body may remove the instruction at hand. */
#define FOR_EACH_INSTR(instr, m)                                                                   \
    for (struct ir_instr *instr = ir_next(&(m)->entry->body); instr; (instr) = ir_next(instr))
