/* From descriptors to GLSL: each use of a descriptor belongs to a declaration, and each
 * declaration gets slots. */
#pragma once

#include "shader/passes/translation.h"

/* The elements of a binding that something may reach. */
struct span {
    uint32_t binding; /* SHADER_NONE if there is none */
    uint32_t first, count;
};

struct reference {
    struct span span;
    uint32_t variable;
    uint32_t index; /* the id of a dynamic index, or 0 */
    bool nonuniform;
};

enum shadow {
    SHADOW_NO,
    SHADOW_YES,
    SHADOW_EITHER, /* a query works on both */
};

/* A GLSL variable: one resource, or an array over resources times samplers. */
struct declaration {
    struct declaration *next;
    enum slot_class slot_class;
    enum slot_source source;
    enum slot_dim dim;
    enum number_kind kind;
    enum shadow shadow;
    SpvImageFormat format;
    struct span resource, sampler;
    bool combined; /* each resource brings its own sampler, so the sampler span is empty */
    bool table;    /* the handles come from a table, and not from the params */
    bool cube_as_array;
    uint32_t block; /* the variable whose type GLSL declares as it is; 0 for an array of words */
    uint32_t size_bytes;
    bool read, written, coherent, nonuniform;

    struct declaration *owner; /* of the slots, which stages share; often the declaration itself */
    uint32_t first_slot;
    uint32_t variable;
};

struct use {
    struct use *next;
    struct ir_instr *instr;
    struct reference resource, sampler;
    struct declaration needs;
    struct declaration *declaration; /* NULL for push constants */
};

static inline uint32_t declaration_size(const struct declaration *declaration)
{
    uint64_t size = (uint64_t)declaration->resource.count * MAX(declaration->sampler.count, 1);
    return (uint32_t)MIN(size, INT32_MAX);
}

static inline bool is_handle(const struct declaration *declaration)
{
    return declaration->slot_class >= SLOT_BOUND_CLASS_COUNT;
}

static inline bool is_storage_image(const struct declaration *declaration)
{
    return declaration->slot_class == SLOT_IMAGE || declaration->slot_class == SLOT_IMAGE_HANDLE;
}

static inline bool span_covers(struct span outer, struct span inner)
{
    return outer.binding == inner.binding && outer.first <= inner.first &&
           inner.first + inner.count <= outer.first + outer.count;
}

/* ---- resources.c ---- */

/* The instruction that holds an image operation's image and coordinate. For an atomic that is its
 * texel pointer. NULL if the instruction is no image operation. */
struct ir_instr *image_operation(struct ir_module *m, struct ir_instr *instr);
bool can_use_handles(const struct stage *s, const struct declaration *declaration);

/* ---- limits.c ---- */

_Noreturn void fail_limit(struct stage *s, const char *who, uint64_t count,
                          enum slot_class slot_class, uint32_t limit);

/* ---- slots.c ---- */

/* The binding point of the declaration's first slot, or its first word in the params. */
uint32_t first_index(const struct translation *t, const struct declaration *declaration);
/* A reference's element, and a use's index into its declaration. Both are unsigned values. */
uint32_t element_of(struct ir_module *m, const struct reference *reference);
uint32_t index_in_declaration(struct ir_module *m, const struct use *use);
uint32_t load_slot_param(struct stage *s, const struct use *use);

const char *declaration_name(struct stage *s, const struct declaration *declaration,
                             const char *role);
/* The type is that of one slot. */
void declare_variable(struct stage *s, struct declaration *declaration, SpvStorageClass storage,
                      uint32_t type);
void qualify_memory(struct ir_module *m, uint32_t variable, const struct declaration *declaration);
uint32_t declared_pointer(struct ir_module *m, const struct use *use);

/* ---- layout.c ---- */

/* A type as it lies in a block. Matrices take their layout from the member that holds them. */
struct layout {
    uint32_t type;
    uint32_t matrix_stride;
    bool row_major;
};

struct layout layout_part(struct ir_module *m, struct layout whole, uint32_t index);
/* From one element, column or component to the next. */
uint32_t layout_stride(struct ir_module *m, struct layout layout);
uint32_t layout_offset(struct ir_module *m, struct layout whole, uint32_t index);
uint32_t layout_size(struct ir_module *m, struct layout layout);
bool layout_is_standard(struct ir_module *m, uint32_t block, bool std140);

/* ---- buffers.c, words.c ---- */

void lower_buffer_use(struct stage *s, const struct use *use);
/* The path has the indices from the block down. */
void lower_to_words(struct stage *s, const struct use *use, uint32_t block, const uint32_t *path,
                    uint32_t path_length);
/* A pointer to the use's block as an array of words, or of uvec4 if it is a uniform block. */
uint32_t word_block_pointer(struct stage *s, const struct use *use);

/* ---- images.c, opaque.c, texels.c, shadow.c ---- */

struct dim_info {
    SpvDim spirv;
    uint8_t texel_width; /* of a texel's coordinate */
    uint8_t size_width;
    bool arrayed, multisampled;
};

extern const struct dim_info dim_infos[DIM_COUNT];

uint32_t image_operand_mask(const struct ir_instr *operation);
void lower_image_use(struct stage *s, const struct use *use);
/* A pointer to the use's GLSL sampler or image. */
uint32_t opaque_pointer(struct stage *s, const struct use *use);
uint32_t load_image_param(struct stage *s, const struct use *use);
/* Zink takes every texture handle for a float one, and passes an integer texel's bits through. */
bool poses_as_float(const struct stage *s, const struct declaration *declaration);
/* What a query of the size, the levels or the samples would give. The level is an int, or 0. */
uint32_t query_handle(struct stage *s, const struct use *use, SpvOp query, uint32_t level);
/* The image of a GLSL sampler. A storage image is its own. */
uint32_t image_of(struct ir_module *m, uint32_t object);
uint32_t decode_texel(struct ir_module *m, uint32_t texel, uint32_t param);
uint32_t fetch_word(struct ir_module *m, uint32_t texture, uint32_t index);
void gradients_for_level(struct ir_module *m, uint32_t level, uint32_t size,
                         uint32_t cube_coordinate, uint32_t gradients[2]);
void gradients_for_bias(struct ir_module *m, uint32_t bias, uint32_t coordinate,
                        uint32_t gradients[2]);
