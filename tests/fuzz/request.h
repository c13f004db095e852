/* What the fuzzers share: a translation request made from one SPIR-V module. */
#pragma once

#include <spirv.h>

#include "shader/shader.h"

#define HEADER_WORDS 5
#define GENERATOR_WORD 2
#define BINDING_COUNT 16

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static inline uint32_t length_at(const uint32_t *words, size_t at)
{
    return words[at] >> SpvWordCountShift;
}

/* The bits of `choices` pick the limits and the options. It lasts until the next call. */
struct shader_request *make_request(uint32_t choices);

/* The entry point "main" serves as every stage that it is declared for, and the header's generator
 * word holds the choices. */
bool translate_module(const uint8_t *data, size_t size, struct shader_program *program);
