#include "gl/resource/shadow.h"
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
};

struct page_range {
    uint64_t first, end;
};

struct gl_shadow {
    struct gl_memory *memory;
    struct gl_shadow *next_written;
    uint64_t page_count;
    unsigned char *host;
    unsigned char *snapshot;
    struct page_range written; /* around every page with the flag; empty while off the list */
    struct page_range fresh;   /* the last range compared, which draws ask for again and again */
    uint64_t fresh_round;
    struct page pages[];
};

VkResult gl_shadow_create(struct gl_memory *memory)
{
    uint64_t page_count = div_round_up(memory->size, PAGE_BYTES);
    struct gl_shadow *shadow = calloc(1, sizeof(*shadow) + page_count * sizeof(struct page));
    /* Pages that are never used are never backed. */
    void *both = mmap(NULL, 2 * page_count * PAGE_BYTES, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!shadow || both == MAP_FAILED) {
        if (both != MAP_FAILED)
            munmap(both, 2 * page_count * PAGE_BYTES);
        free(shadow);
        return OUT_OF_HOST_MEMORY();
    }
    shadow->memory = memory;
    shadow->page_count = page_count;
    shadow->host = both;
    shadow->snapshot = shadow->host + page_count * PAGE_BYTES;
    memory->shadow = shadow;
    memory->map = shadow->host;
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
    munmap(shadow->host, 2 * shadow->page_count * PAGE_BYTES);
    free(shadow);
    memory->shadow = NULL;
}

static uint64_t range_bytes(const struct gl_shadow *shadow, struct page_range range)
{
    return MIN(range.end * PAGE_BYTES, shadow->memory->size) - range.first * PAGE_BYTES;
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
    if (changed)
        memcpy(snapshot, host, PAGE_BYTES);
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
        glNamedBufferSubData(shadow->memory->name, (GLintptr)(shadow->memory->base + offset),
                             (GLsizeiptr)range_bytes(shadow, run), shadow->snapshot + offset);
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
    if (!size || offset >= memory->size)
        return;
    struct page_range range = {
        offset / PAGE_BYTES,
        div_round_up(offset + MIN(size, memory->size - offset), PAGE_BYTES),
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

const void *gl_shadow_peek(const struct gl_memory *memory, uint64_t offset)
{
    return memory->shadow->written.end ? NULL : memory->shadow->snapshot + offset;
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

static void write_back(struct gl_context *context, struct gl_shadow *shadow, unsigned char *scratch)
{
    struct page_range run = {0, shadow->written.first};
    while (run.end < shadow->written.end) {
        run.first = run.end;
        while (run.end < MIN(shadow->written.end, run.first + PAGES_PER_READ) &&
               shadow->pages[run.end].written)
            shadow->pages[run.end++].written = 0;
        if (run.end == run.first) {
            run.end++;
            continue;
        }
        uint64_t offset = run.first * PAGE_BYTES;
        uint64_t size = range_bytes(shadow, run);
        glGetNamedBufferSubData(shadow->memory->name, (GLintptr)(shadow->memory->base + offset),
                                (GLsizeiptr)size, scratch);
        merge_changes(shadow->host + offset, shadow->snapshot + offset, scratch, size);
        context->stats.downloaded_bytes += size;
    }
    shadow->written = (struct page_range){0};
}

void gl_shadows_write_back(struct gl_context *context)
{
    if (!context->shadows.written)
        return;
    unsigned char *scratch = malloc(PAGES_PER_READ * PAGE_BYTES);
    if (!scratch) {
        gl_context_lose(context, "out of host memory");
        return;
    }
    for (struct gl_shadow *shadow = context->shadows.written; shadow; shadow = shadow->next_written)
        write_back(context, shadow, scratch);
    context->shadows.written = NULL;
    free(scratch);
}
