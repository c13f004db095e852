#include <stdlib.h>
#include <string.h>

#include "gl/replay/bindless_table.h"
#include "gl/replay/descriptors.h"
#include "gl/replay/sets.h"

#define ENTRY_WORDS (HANDLE_WORD_COUNT + 1)
#define SWEEP_INTERVAL 64 /* in submissions */

struct table {
    struct map_node node;
    uint64_t stamps[3]; /* of the two sets and of the handles, when it was built */
    uint64_t last_used;
    GLuint buffer;
    GLuint texture;
    struct array copies; /* handles of the views that have to be acquired at each use */
};

struct row {
    struct map_node node; /* keyed by the view and, if combined, its sampler */
    uint32_t start;
};

struct builder {
    struct gl_replay *replay;
    const struct gl_binding *binding;
    struct table *table;
    struct set_view resources, samplers;
    uint32_t resource_count, sampler_count;
    bool combined;
    struct array words;
    struct array columns; /* of struct gl_sampler pointers */
    struct map rows;
    bool failed;
};

static uint32_t *word_at(struct builder *builder, size_t index)
{
    return (uint32_t *)builder->words.items + index;
}

static struct gl_sampler *sampler_at(const struct builder *builder, uint32_t element)
{
    if (builder->binding->immutable)
        return &builder->binding->immutable[element];
    return handle_table_find(builder->replay->context->handles, HANDLE_SAMPLER,
                             set_view_word(&builder->samplers, element, WORD_SAMPLER));
}

static uint32_t find_column(struct builder *builder, struct gl_sampler *sampler)
{
    struct gl_sampler **columns = (struct gl_sampler **)builder->columns.items;
    for (uint32_t i = 0; i < builder->columns.count; i++) {
        if (columns[i] == sampler ||
            /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal bits are what counts */
            (columns[i] && !memcmp(&columns[i]->state, &sampler->state, sizeof(sampler->state))))
            return i;
    }
    struct gl_sampler **added = ARRAY_ADD(&builder->columns, struct gl_sampler *);
    builder->failed |= !added;
    if (added)
        *added = sampler;
    return (uint32_t)builder->columns.count - 1;
}

static void add_entry(struct builder *builder, uint64_t view, struct gl_sampler *sampler)
{
    const struct shader_slot *slot = &builder->binding->slot;
    struct resolved_image image = replay_resolve_view(builder->replay, slot, view, sampler);
    uint32_t entry[ENTRY_WORDS] = {[HANDLE_WORD_COUNT] = image.param};
    gl_bindless_handle(builder->replay->context, &image, slot->dim,
                       slot->source == SOURCE_IMAGE_TABLE, entry);
    void *added = array_grow(&builder->words, sizeof(uint32_t), ENTRY_WORDS);
    builder->failed |= !added;
    if (added)
        memcpy(added, entry, sizeof(entry));
}

static uint32_t find_row(struct builder *builder, uint64_t view, struct gl_sampler *own_sampler)
{
    struct hash key = {view, (uintptr_t)own_sampler};
    struct row *row = (struct row *)map_find(&builder->rows, key);
    if (row)
        return row->start;

    row = malloc(sizeof(*row));
    builder->failed |= !row;
    if (!row)
        return 0;
    *row = (struct row){.node.key = key, .start = (uint32_t)builder->words.count};
    map_add(&builder->rows, &row->node);

    struct gl_sampler **columns = (struct gl_sampler **)builder->columns.items;
    for (size_t i = 0; i < MAX(builder->columns.count, 1); i++)
        add_entry(builder, view, builder->columns.count ? columns[i] : own_sampler);
    return row->start;
}

/* Views of another kind belong to a variable that shares the binding, and would waste handles. */
static uint64_t view_at(struct builder *builder, uint32_t element)
{
    struct handle_table *handles = builder->replay->context->handles;
    const struct shader_slot *slot = &builder->binding->slot;
    if (slot->dim == DIM_BUFFER) {
        uint64_t handle = set_view_word(&builder->resources, element, WORD_BUFFER_VIEW);
        return handle_table_find(handles, HANDLE_BUFFER_VIEW, handle) ? handle : 0;
    }
    uint64_t handle = set_view_word(&builder->resources, element, WORD_IMAGE_VIEW);
    const struct gl_image_view *view = handle_table_find(handles, HANDLE_IMAGE_VIEW, handle);
    return view && view->traits.dim == slot->dim ? handle : 0;
}

static void finish_row(struct map_node *node, void *user)
{
    struct builder *builder = user;
    struct handle_table *handles = builder->replay->context->handles;
    uint64_t handle = node->key.low;
    const struct gl_image_view *view = handle_table_find(handles, HANDLE_IMAGE_VIEW, handle);
    if (view ? view->is_copy : handle && builder->replay->is_shadowed) {
        uint64_t *added = ARRAY_ADD(&builder->table->copies, uint64_t);
        builder->failed |= !added;
        if (added)
            *added = handle;
    }
    free(node);
}

static void fill_words(struct builder *builder)
{
    uint32_t resources = builder->resource_count, samplers = builder->sampler_count;
    builder->failed = !array_grow(&builder->words, sizeof(uint32_t), 4 + resources + samplers);
    if (builder->failed)
        return;
    *word_at(builder, 0) = resources;
    *word_at(builder, 1) = samplers;

    /* The last element of each list is for indices out of range. */
    for (uint32_t j = 0; j <= samplers; j++) {
        struct gl_sampler *sampler = j < samplers ? sampler_at(builder, j) : NULL;
        uint32_t column = sampler ? find_column(builder, sampler) : 0;
        *word_at(builder, 3 + resources + j) = column * ENTRY_WORDS;
    }
    for (uint32_t i = 0; i <= resources && !builder->failed; i++) {
        uint64_t view = i < resources ? view_at(builder, i) : 0;
        uint32_t start =
            find_row(builder, view, view && builder->combined ? sampler_at(builder, i) : NULL);
        *word_at(builder, 2 + i) = start;
    }
}

static void build(struct builder *builder)
{
    struct table *table = builder->table;
    table->copies.count = 0;
    fill_words(builder);
    map_visit(&builder->rows, finish_row, builder);
    if (builder->failed) {
        gl_context_lose(builder->replay->context, "out of host memory");
    } else {
        glNamedBufferData(table->buffer, (GLsizeiptr)(builder->words.count * sizeof(uint32_t)),
                          builder->words.items, GL_STATIC_DRAW);
        glTextureBuffer(table->texture, GL_R32UI, table->buffer);
    }
    map_finish(&builder->rows);
    array_finish(&builder->columns);
    array_finish(&builder->words);
}

static uint32_t element_count(const struct set_view *view, const struct descriptor_place *place)
{
    return MIN(place->count, view->size_bytes / (uint32_t)sizeof(struct descriptor));
}

/* A set is known by its address and its stamp; pushed descriptors only by their contents. */
static uint64_t identify(struct gl_context *context, const struct set_view *view, uint32_t count,
                         struct hash *key)
{
    const uintptr_t place[] = {view->set ? (uintptr_t)view->data : 0, count};
    hash_add(key, place, sizeof(place));
    if (!view->set) {
        hash_add(key, view->data, count * sizeof(struct descriptor));
        return 0;
    }
    uint64_t stamp = 0;
    uint64_t fresh = ++context->tables.last_stamp;
    return atomic_compare_exchange_strong(&view->set->stamp, &stamp, fresh) ? fresh : stamp;
}

static struct table *find_table(struct gl_context *context, struct hash key)
{
    struct table *table = (struct table *)map_find(&context->tables.by_binding, key);
    if (table)
        return table;
    table = calloc(1, sizeof(*table));
    if (!table)
        return NULL;
    table->node.key = key;
    table->stamps[2] = UINT64_MAX;
    map_add(&context->tables.by_binding, &table->node);
    glCreateBuffers(1, &table->buffer);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &table->texture);
    return table;
}

uint32_t gl_bindless_table(struct gl_replay *replay, const struct gl_binding *binding, bool acquire)
{
    struct gl_context *context = replay->context;
    const struct shader_slot *slot = &binding->slot;
    struct builder builder = {
        .replay = replay,
        .binding = binding,
        .resources = replay_find(replay, &binding->resource),
        .combined = slot->sampler_binding != SHADER_NONE && !slot->sampler_count,
    };
    builder.resource_count =
        MIN(slot->element_count, element_count(&builder.resources, &binding->resource));
    if (slot->sampler_binding != SHADER_NONE)
        builder.samplers = replay_find(replay, &binding->sampler);
    builder.sampler_count =
        MIN(slot->sampler_count, binding->immutable
                                     ? binding->sampler.count
                                     : element_count(&builder.samplers, &binding->sampler));

    struct hash key = binding->immutable_key;
    key.low ^= slot->dim | slot->source << 8 | builder.combined << 16;
    key.high ^= (uint64_t)binding->sampler.element << 32 | builder.sampler_count;
    const uint64_t stamps[] = {
        identify(context, &builder.resources, builder.resource_count, &key),
        identify(context, &builder.samplers, binding->immutable ? 0 : builder.sampler_count, &key),
        gl_bindless_generation(context),
    };
    struct table *table = builder.table = find_table(context, key);
    if (!table) {
        gl_context_lose(context, "out of host memory");
        return 0;
    }
    if (memcmp(table->stamps, stamps, sizeof(stamps)) != 0) {
        memcpy(table->stamps, stamps, sizeof(stamps));
        build(&builder);
    }

    table->last_used = context->tables.submissions;
    for (size_t i = 0; acquire && i < table->copies.count; i++)
        replay_acquire_view(replay, ((uint64_t *)table->copies.items)[i], slot->written);
    return table->texture;
}

static void free_if_unused(struct map_node *node, void *user)
{
    struct gl_context *context = user;
    struct table *table = (struct table *)node;
    if (context->tables.submissions - table->last_used < SWEEP_INTERVAL)
        return;
    glDeleteTextures(1, &table->texture);
    glDeleteBuffers(1, &table->buffer);
    map_remove(&context->tables.by_binding, node);
    array_finish(&table->copies);
    free(table);
}

void gl_bindless_sweep_tables(struct gl_context *context, bool all)
{
    context->tables.submissions += all ? SWEEP_INTERVAL : 1;
    if (all || context->tables.submissions % SWEEP_INTERVAL == 0)
        map_visit(&context->tables.by_binding, free_if_unused, context);
    if (all)
        map_finish(&context->tables.by_binding);
}
