/* Fuzzes the reader of pipeline cache entries. An input is one entry, or a SPIR-V module, which the
 * mutator turns into its entry. */
#include <stdlib.h>
#include <string.h>

#include "request.h"
#include "vk/cache_entry.h"

/* What is read must be written back as an entry that can be read again. */
static void check_round_trip(struct hash key, const struct shader_program *program,
                             const struct gl_binary *binary)
{
    size_t size = cache_entry_size(program, binary);
    void *bytes = malloc(size);
    cache_entry_write(bytes, key, program, binary);
    struct hash read_key;
    if (cache_entry_measure(bytes, size, &read_key) != size || !hash_equal(key, read_key))
        abort();
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct hash key;
    struct shader_program program;
    struct gl_binary binary;
    if (cache_entry_measure(data, size, &key) &&
        cache_entry_read(data, make_request((uint32_t)key.low), &program, &binary)) {
        check_round_trip(key, &program, &binary);
        shader_program_finish(&program);
    }
    return 0;
}

static size_t replace_by_entry(uint8_t *data, size_t size, size_t max_size,
                               struct shader_program *program)
{
    const struct gl_binary binary = {1, 4, "GLPB"};
    uint32_t choices;
    memcpy(&choices, data + GENERATOR_WORD * sizeof(choices), sizeof(choices));
    if (cache_entry_size(program, &binary) <= max_size) {
        size = cache_entry_size(program, &binary);
        cache_entry_write(data, (struct hash){choices, 0}, program, &binary);
    }
    shader_program_finish(program);
    return size;
}

/* Changes the head or the slots and mends the checksum, which would otherwise stop every input. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    struct shader_program program;
    if (translate_module(data, size, &program))
        return replace_by_entry(data, size, max_size, &program);

    const size_t parsed_bytes = sizeof(struct cache_entry) + 8 * sizeof(struct shader_slot);
    if (size > parsed_bytes && seed % 8)
        LLVMFuzzerMutate(data, parsed_bytes, parsed_bytes);
    else
        size = LLVMFuzzerMutate(data, size, max_size);
    if (size >= sizeof(struct hash)) {
        struct hash checksum = hash_of(data + sizeof(checksum), size - sizeof(checksum));
        memcpy(data, &checksum, sizeof(checksum));
    }
    return size;
}
