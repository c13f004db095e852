#include "gl/resource/shadow.h"
#include "gl/resource/upload.h"
#include "gl/thread/context.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "util/log.h"

#define PAGE_BYTES UINT64_C(4096)
#define PAGES_PER_READ 256

struct page {
    uint64_t round : 63; /* when it was last compared; 0 if GL has never had it */
    uint64_t written : 1;
    uint64_t write_back; /* the number of the last one that holds it */
};

struct page_range {
    uint64_t first, end;
};

/* Runs of pages that the GPU copies into one GL buffer, one after another. */
struct write_back {
    struct write_back *next;
    GLuint buffer;
    struct array runs; /* of struct page_run */
};

struct page_run {
    struct gl_shadow *shadow;
    struct page_range pages;
};

struct gl_shadow {
    struct gl_memory *memory;
    struct gl_shadow *next_written;
    uint64_t page_count;
    unsigned char *host;
    unsigned char *snapshot;
    size_t mapped_bytes;       /* from the snapshot on */
    uint64_t write_back;       /* the number of the last one that holds a page of it */
    struct page_range written; /* around every page with the flag; empty while off the list */
    struct page_range fresh;   /* the last range compared, which draws ask for again and again */
    uint64_t fresh_round;
    struct page pages[];
};

VkResult gl_shadow_create(struct gl_context *context, struct gl_memory *memory)
{
    uint64_t page_count = div_round_up(memory->size, PAGE_BYTES);
    struct gl_shadow *shadow = calloc(1, sizeof(*shadow) + page_count * sizeof(struct page));
    /* A page lies between the two copies. At a distance of a large power of two, as allocations
     * have, each line of one would push its twin out of the processor's cache. */
    const uint64_t host_offset = (page_count + 1) * PAGE_BYTES;
    const uint64_t mapped_bytes = host_offset + (memory->imported ? 0 : page_count * PAGE_BYTES);
    /* Pages that are never used are never backed. */
    void *pages =
        shadow && mapped_bytes <= SIZE_MAX
            ? mmap(NULL, mapped_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
            : MAP_FAILED;
    if (pages == MAP_FAILED) {
        free(shadow);
        return OUT_OF_HOST_MEMORY();
    }
    shadow->memory = memory;
    shadow->page_count = page_count;
    shadow->snapshot = pages;
    shadow->mapped_bytes = mapped_bytes;
    shadow->host = memory->imported ? memory->imported : shadow->snapshot + host_offset;
    memory->shadow = shadow;
    memory->map = shadow->host;
    context->shadows.count++;
    return VK_SUCCESS;
}

void gl_shadow_destroy(struct gl_context *context, struct gl_memory *memory)
{
    struct gl_shadow *shadow = memory->shadow;
    struct gl_shadow **link = &context->shadows.written;
    while (*link && *link != shadow)
        link = &(*link)->next_written;
    if (*link)
        *link = shadow->next_written;
    gl_shadows_finish_write_backs(context, shadow->write_back);
    munmap(shadow->snapshot, shadow->mapped_bytes);
    context->shadows.count--;
    free(shadow);
    memory->shadow = NULL;
}

static uint64_t range_bytes(const struct gl_shadow *shadow, struct page_range range)
{
    return MIN(range.end * PAGE_BYTES, shadow->memory->size) - range.first * PAGE_BYTES;
}

static struct gl_span span_of(const struct gl_shadow *shadow, struct page_range range)
{
    return (struct gl_span){shadow->memory->name,
                            (intptr_t)(shadow->memory->base + range.first * PAGE_BYTES)};
}

/* Returns whether the page has to be uploaded. A page is taken before the device's first write to
 * it in a round, so the upload cannot undo one. */
static bool take_page(struct gl_context *context, struct gl_shadow *shadow, uint64_t index)
{
    struct page *page = &shadow->pages[index];
    if (page->round == context->shadows.round)
        return false;

    const unsigned char *host = shadow->host + index * PAGE_BYTES;
    unsigned char *snapshot = shadow->snapshot + index * PAGE_BYTES;
    bool changed = !page->round || memcmp(host, snapshot, PAGE_BYTES) != 0;
    if (changed) {
        /* Nor can it undo an earlier round's, once those have come back. */
        gl_shadows_finish_write_backs(context, page->write_back);
        memcpy(snapshot, host, PAGE_BYTES);
    }
    page->round = context->shadows.round;
    context->stats.scanned_bytes += PAGE_BYTES;
    return changed;
}

static void upload_changes(struct gl_context *context, struct gl_shadow *shadow,
                           struct page_range range)
{
    for (struct page_range run = {range.first, 0}; run.first < range.end; run.first = run.end + 1) {
        run.end = run.first;
        while (run.end < range.end && take_page(context, shadow, run.end))
            run.end++;
        if (run.end == run.first)
            continue;
        uint64_t offset = run.first * PAGE_BYTES;
        gl_upload(context, span_of(shadow, run), shadow->snapshot + offset,
                  range_bytes(shadow, run));
        context->stats.uploaded_bytes += range_bytes(shadow, run);
    }
}

static void mark_written(struct gl_context *context, struct gl_shadow *shadow,
                         struct page_range range)
{
    for (uint64_t index = range.first; index < range.end; index++)
        shadow->pages[index].written = 1;
    if (shadow->written.end) {
        range.first = MIN(range.first, shadow->written.first);
        range.end = MAX(range.end, shadow->written.end);
    } else {
        shadow->next_written = context->shadows.written;
        context->shadows.written = shadow;
    }
    shadow->written = range;
}

void gl_shadow_use(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                   uint64_t size, bool write)
{
    struct gl_shadow *shadow = memory->shadow;
    struct page_range range = {
        offset / PAGE_BYTES,
        div_round_up(offset + size, PAGE_BYTES),
    };
    if (shadow->fresh_round != context->shadows.round || range.first < shadow->fresh.first ||
        range.end > shadow->fresh.end) {
        upload_changes(context, shadow, range);
        shadow->fresh = range;
        shadow->fresh_round = context->shadows.round;
    }
    if (write)
        mark_written(context, shadow, range);
}

void gl_shadows_begin_round(struct gl_context *context)
{
    context->shadows.round++;
}

/* Byte by byte, since the host may be writing right beside what the device wrote. */
static void merge_changes(unsigned char *host, unsigned char *snapshot, const unsigned char *device,
                          uint64_t size)
{
    const uint64_t block_bytes = 64;
    for (uint64_t block = 0; block < size; block += block_bytes) {
        uint64_t end = MIN(block + block_bytes, size);
        if (!memcmp(snapshot + block, device + block, end - block))
            continue;
        for (uint64_t i = block; i < end; i++) {
            if (snapshot[i] != device[i])
                host[i] = snapshot[i] = device[i];
        }
    }
}

/* Returns how many bytes the shadow's runs take. */
static uint64_t list_written_runs(struct gl_context *context, struct gl_shadow *shadow,
                                  struct array *runs)
{
    uint64_t size_bytes = 0;
    shadow->write_back = context->shadows.started;
    for (struct page_range run = {0, shadow->written.first}; run.end < shadow->written.end;) {
        run.first = run.end;
        while (run.end < MIN(shadow->written.end, run.first + PAGES_PER_READ) &&
               shadow->pages[run.end].written) {
            shadow->pages[run.end].written = 0;
            shadow->pages[run.end++].write_back = shadow->write_back;
        }
        if (run.end == run.first) {
            run.end++;
            continue;
        }
        struct page_run *added = ARRAY_ADD(runs, struct page_run);
        if (!added) {
            gl_context_lose(context, "out of host memory");
            break;
        }
        *added = (struct page_run){shadow, run};
        size_bytes += range_bytes(shadow, run);
    }
    shadow->written = (struct page_range){0};
    return size_bytes;
}

uint64_t gl_shadows_start_write_back(struct gl_context *context)
{
    struct gl_shadows *shadows = &context->shadows;
    if (!shadows->written)
        return shadows->started;
    struct write_back *back = calloc(1, sizeof(*back));
    if (!back) {
        gl_context_lose(context, "out of host memory");
        return shadows->started;
    }
    *(shadows->oldest ? &shadows->newest->next : &shadows->oldest) = back;
    shadows->newest = back;
    shadows->started++;

    uint64_t size_bytes = 0;
    for (; shadows->written; shadows->written = shadows->written->next_written)
        size_bytes += list_written_runs(context, shadows->written, &back->runs);
    glCreateBuffers(1, &back->buffer);
    glNamedBufferData(back->buffer, (GLsizeiptr)size_bytes, NULL, GL_STREAM_READ);

    GLintptr offset = 0;
    for (size_t i = 0; i < back->runs.count; i++) {
        const struct page_run *run = (const struct page_run *)back->runs.items + i;
        const struct gl_span source = span_of(run->shadow, run->pages);
        const GLsizeiptr size = (GLsizeiptr)range_bytes(run->shadow, run->pages);
        glCopyNamedBufferSubData(source.name, back->buffer, source.offset, offset, size);
        offset += size;
    }
    return shadows->started;
}

static void merge_runs(struct gl_context *context, const struct write_back *back)
{
    unsigned char *scratch = malloc(PAGES_PER_READ * PAGE_BYTES);
    if (!scratch) {
        gl_context_lose(context, "out of host memory");
        return;
    }
    uint64_t offset = 0;
    for (size_t i = 0; i < back->runs.count; i++) {
        const struct page_run *run = (const struct page_run *)back->runs.items + i;
        const uint64_t start = run->pages.first * PAGE_BYTES;
        const uint64_t size = range_bytes(run->shadow, run->pages);
        glGetNamedBufferSubData(back->buffer, (GLintptr)offset, (GLsizeiptr)size, scratch);
        merge_changes(run->shadow->host + start, run->shadow->snapshot + start, scratch, size);
        offset += size;
    }
    context->stats.downloaded_bytes += offset;
    free(scratch);
}

void gl_shadows_finish_write_backs(struct gl_context *context, uint64_t number)
{
    struct gl_shadows *shadows = &context->shadows;
    for (; shadows->oldest && shadows->finished < number; shadows->finished++) {
        struct write_back *back = shadows->oldest;
        shadows->oldest = back->next;
        if (!context->is_lost)
            merge_runs(context, back);
        glDeleteBuffers(1, &back->buffer);
        array_finish(&back->runs);
        free(back);
    }
}
