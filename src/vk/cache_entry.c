#include "vk/cache_entry.h"

#include <stdlib.h>
#include <string.h>

#include "descriptor/descriptor.h"

static uint64_t total_bytes(const struct cache_entry *head)
{
    uint64_t size =
        sizeof(*head) + (uint64_t)head->interface.slot_count * sizeof(struct shader_slot);
    size += (uint64_t)head->interface.step_count * sizeof(struct selector_step);
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        size += head->glsl_bytes[stage];
    return size + head->binary_bytes;
}

static struct hash checksum_of(const void *bytes, size_t size_bytes)
{
    return hash_of((const char *)bytes + sizeof(struct hash), size_bytes - sizeof(struct hash));
}

static void describe(struct cache_entry *head, const struct shader_program *shader,
                     const struct gl_binary *binary)
{
    memset(head, 0, sizeof(*head));
    head->interface = shader->interface;
    head->binary_format = binary->format;
    head->binary_bytes = binary->size_bytes;
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        head->glsl_bytes[stage] =
            shader->glsl[stage] ? (uint32_t)strlen(shader->glsl[stage]) + 1 : 0;
}

size_t cache_entry_size(const struct shader_program *shader, const struct gl_binary *binary)
{
    struct cache_entry head;
    describe(&head, shader, binary);
    return (size_t)total_bytes(&head);
}

static char *put(char *target, const void *source, size_t size_bytes)
{
    return size_bytes ? mempcpy(target, source, size_bytes) : target;
}

void cache_entry_write(void *bytes, struct hash key, const struct shader_program *shader,
                       const struct gl_binary *binary)
{
    struct cache_entry head;
    describe(&head, shader, binary);
    head.key = key;

    char *cursor = put(bytes, &head, sizeof(head));
    cursor = put(cursor, shader->slots, head.interface.slot_count * sizeof(struct shader_slot));
    cursor = put(cursor, shader->steps, head.interface.step_count * sizeof(struct selector_step));
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        cursor = put(cursor, shader->glsl[stage], head.glsl_bytes[stage]);
    put(cursor, binary->bytes, binary->size_bytes);
    head.checksum = checksum_of(bytes, (size_t)total_bytes(&head));
    put(bytes, &head.checksum, sizeof(head.checksum));
}

size_t cache_entry_measure(const void *bytes, size_t size_bytes, struct hash *key)
{
    struct cache_entry head;
    if (size_bytes < sizeof(head))
        return 0;
    memcpy(&head, bytes, sizeof(head));
    uint64_t total = total_bytes(&head);
    if (total > size_bytes || !hash_equal(head.checksum, checksum_of(bytes, (size_t)total)))
        return 0;
    *key = head.key;
    return (size_t)total;
}

static bool fits_params(uint32_t first, uint64_t word_count)
{
    return first + word_count <= GL_CAPS_MAX_UNIFORM_WORDS;
}

#define BUFFER_CLASSES (BIT(SLOT_STORAGE_BLOCK) | BIT(SLOT_TEXTURE))
#define VIEW_CLASSES (BIT(SLOT_TEXTURE) | BIT(SLOT_IMAGE))

static bool is_slot_sound(const struct shader_slot *slot, const struct shader_interface *interface,
                          const struct shader_request *request)
{
    static const uint32_t classes[SOURCE_COUNT] = {
        [SOURCE_BUFFER] = BUFFER_CLASSES | BIT(SLOT_UNIFORM_BLOCK),
        [SOURCE_BUFFER_VIEW] = VIEW_CLASSES | BIT(SLOT_TEXTURE_HANDLE),
        [SOURCE_IMAGE_VIEW] = VIEW_CLASSES | BIT(SLOT_TEXTURE_HANDLE) | BIT(SLOT_IMAGE_HANDLE),
        [SOURCE_INPUT_ATTACHMENT] = BIT(SLOT_TEXTURE),
        [SOURCE_INLINE_BLOCK] = BIT(SLOT_UNIFORM_BLOCK),
        [SOURCE_TEXTURE_TABLE] = BIT(SLOT_TEXTURE),
        [SOURCE_IMAGE_TABLE] = BIT(SLOT_TEXTURE),
        [SOURCE_SAMPLER] = BIT(SLOT_TEXTURE),
        [SOURCE_GATHERED] = BIT(SLOT_STORAGE_BLOCK),
        [SOURCE_GATHERED_IMAGE] = BIT(SLOT_IMAGE),
        [SOURCE_PACKED] = BIT(SLOT_TEXTURE),
        [SOURCE_BUFFER_POOL] = BUFFER_CLASSES,
        [SOURCE_ATTACHMENT_PACK] = VIEW_CLASSES,
    };
    if (slot->binding >= request->binding_count || slot->dim >= DIM_COUNT ||
        slot->source >= SOURCE_COUNT || slot->plane > 2 || slot->slot_class > SLOT_IMAGE_HANDLE ||
        !(classes[slot->source] & BIT(slot->slot_class)) ||
        (slot->sampler_binding != SHADER_NONE && slot->sampler_binding >= request->binding_count) ||
        MAX(slot->selector, slot->sampler_selector) > interface->step_count ||
        !(interface->detours & BIT(slot_detour(slot))))
        return false;
    if (slot->source == SOURCE_INLINE_BLOCK)
        return fits_params(slot->param, div_round_up(slot->element_count, sizeof(uint32_t)));
    if (slot->param != SHADER_NONE && !fits_params(slot->param, 1))
        return false;
    if (slot->source == SOURCE_GATHERED_IMAGE && slot->element_count > 4)
        return false;
    if (source_word_count(slot->source))
        return fits_params(slot->index, source_word_count(slot->source));

    bool is_table = slot->source == SOURCE_TEXTURE_TABLE || slot->source == SOURCE_IMAGE_TABLE;
    bool is_handle = slot->slot_class >= SLOT_BOUND_CLASS_COUNT;
    if ((is_table || is_handle) && request->options.handles == HANDLES_NEVER)
        return false;
    return is_handle ? fits_params(slot->index, HANDLE_WORD_COUNT)
                     : slot->index < request->limits->binding_points[slot->slot_class];
}

static bool are_steps_sound(const struct shader_program *shader)
{
    bool sound = shader->interface.step_count <= SELECTOR_MAX_STEPS &&
                 shader->interface.selected_sets < BIT(MAX_SETS);
    for (uint32_t i = 0; i < shader->interface.step_count; i++) {
        const struct selector_step *step = &shader->steps[i];
        sound &= step->param == SHADER_NONE || fits_params(step->param, 1);
        for (uint32_t operand = 0; operand < SELECTOR_OPERANDS; operand++)
            sound &= step->operands[operand] <= i;
    }
    return sound;
}

static bool is_sound(const struct shader_program *shader, const struct shader_request *request)
{
    static const uint32_t max_vec4s[WORD_ARRAY_COUNT] = {
        [WORDS_PUSH] = SHADER_MAX_PUSH_BYTES / 16,
        [WORDS_SYSTEM] = (SYSTEM_WORD_COUNT + 3) / 4,
        [WORDS_PARAMS] = GL_CAPS_MAX_UNIFORM_WORDS / 4,
    };
    const struct shader_windows *windows = &shader->interface.windows;
    bool sound = windows->pushed_count <= MAX_PUSHED_WINDOWS &&
                 fits_params(windows->roaming_params, ROAMING_WINDOWS * WINDOW_WORD_COUNT + 1);
    for (uint32_t i = 0; sound && i < windows->pushed_count; i++)
        sound = windows->pushed[i].push_word < SHADER_MAX_PUSH_BYTES / 4 &&
                fits_params(windows->pushed[i].param, 1);
    sound &= are_steps_sound(shader);
    sound &= shader->interface.push_block == SHADER_NONE ||
             shader->interface.push_block < request->limits->binding_points[SLOT_UNIFORM_BLOCK];
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++)
        sound &= shader->interface.vec4_count[array] <= max_vec4s[array];
    for (uint32_t i = 0; i < shader->interface.slot_count; i++)
        sound &= is_slot_sound(&shader->slots[i], &shader->interface, request);
    return sound;
}

/* Copies the next bytes to the heap, with a terminator. */
static void *take(const char **cursor, size_t size_bytes, bool *whole)
{
    char *copy = calloc(1, size_bytes + 1);
    *whole &= copy != NULL;
    if (copy)
        memcpy(copy, *cursor, size_bytes);
    *cursor += size_bytes;
    return copy;
}

bool cache_entry_read(const void *bytes, const struct shader_request *request,
                      struct shader_program *shader, struct gl_binary *binary)
{
    struct cache_entry head;
    memcpy(&head, bytes, sizeof(head));
    const char *cursor = (const char *)bytes + sizeof(head);
    bool whole = true;

    *shader = (struct shader_program){.interface = head.interface};
    shader->slots = take(&cursor, head.interface.slot_count * sizeof(struct shader_slot), &whole);
    shader->steps = take(&cursor, head.interface.step_count * sizeof(struct selector_step), &whole);
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        shader->glsl[stage] =
            head.glsl_bytes[stage] ? take(&cursor, head.glsl_bytes[stage], &whole) : NULL;
    if (!whole || !is_sound(shader, request)) {
        shader_program_finish(shader);
        return false;
    }
    *binary = (struct gl_binary){head.binary_format, head.binary_bytes, (void *)cursor};
    return true;
}
