/* Types, constants and global variables. They are in no list: the writer finds and orders them. */
#pragma once

#include "shader/ir/ir.h"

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
uint32_t ir_int_type(struct ir_module *m, uint32_t size_bytes, bool is_signed);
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
/* Whether the type is a pointer that a shader can compute with: an address, or a variable pointer.
 */
bool ir_is_pointer_value(struct ir_module *m, uint32_t type);
/* Whether it is a scalar, a vector or a matrix of 8 or 16 bits. */
bool ir_is_narrow(struct ir_module *m, uint32_t type);
/* These four take a scalar or a vector type. */
uint32_t ir_scalar_type(struct ir_module *m, uint32_t type);
uint32_t ir_width(struct ir_module *m, uint32_t type);
uint32_t ir_scalar_bytes(struct ir_module *m, uint32_t type);
uint32_t ir_size_bytes(struct ir_module *m, uint32_t type);

uint32_t ir_scalar(struct ir_module *m, uint32_t type, uint64_t bits);
uint32_t ir_uint(struct ir_module *m, uint32_t value);
uint32_t ir_int(struct ir_module *m, int32_t value);
uint32_t ir_float(struct ir_module *m, float value);
uint32_t ir_zero(struct ir_module *m, uint32_t type);
bool ir_is_constant(struct ir_module *m, uint32_t value);
uint64_t ir_constant_bits(struct ir_module *m, uint32_t constant);
int64_t ir_constant_signed(struct ir_module *m, uint32_t constant);
uint32_t ir_constant_part(struct ir_module *m, uint32_t constant, uint32_t index);

/* Asks for each mention of a type, by a value or by an array, a struct or a pointer type, what is
 * to stand there instead. */
void ir_substitute_types(struct ir_module *m,
                         uint32_t (*substitute)(struct ir_module *m, const struct ir_instr *user,
                                                uint32_t type));
