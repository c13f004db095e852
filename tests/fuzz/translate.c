/* Fuzzes the shader translator. An input is one SPIR-V module. */
#include <stdlib.h>
#include <string.h>

#include "request.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct shader_program program;
    if (translate_module(data, size, &program))
        shader_program_finish(&program);
    return 0;
}

/* The start of the instruction that holds a random word, or 0 if the framing is broken. */
static size_t pick_instruction(const uint32_t *words, size_t count, unsigned *seed)
{
    size_t target = HEADER_WORDS + (size_t)rand_r(seed) % (count - HEADER_WORDS);
    size_t at = HEADER_WORDS;
    while (length_at(words, at) && at + length_at(words, at) <= target)
        at += length_at(words, at);
    return length_at(words, at) && at + length_at(words, at) <= count ? at : 0;
}

/* Changes that keep the instructions' lengths right get much further than changes of bytes. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    uint32_t *words = (uint32_t *)data;
    size_t count = size / sizeof(*words);
    size_t at = count > HEADER_WORDS ? pick_instruction(words, count, &seed) : 0;
    size_t other = at ? pick_instruction(words, count, &seed) : 0;
    if (!other)
        return LLVMFuzzerMutate(data, size, max_size);

    uint32_t length = length_at(words, at);
    uint32_t operand = (uint32_t)rand_r(&seed) % length;
    switch (operand ? rand_r(&seed) % 4 : 4 + rand_r(&seed) % 4) {
    case 0:
        words[at + operand] += (uint32_t)rand_r(&seed) % 9 - 4;
        return size;
    case 1:
    case 2:
        words[at + operand] = words[other + (uint32_t)rand_r(&seed) % length_at(words, other)];
        return size;
    case 3:
        words[GENERATOR_WORD] = (uint32_t)rand_r(&seed);
        return size;
    case 4:
        words[at] = (words[at] & ~SpvOpCodeMask) | (uint32_t)rand_r(&seed) % SpvOpNoLine;
        return size;
    case 5:
        memmove(&words[at], &words[at + length], size - (at + length) * sizeof(*words));
        return size - length * sizeof(*words);
    default:
        return LLVMFuzzerMutate(data, size, max_size);
    }
}
