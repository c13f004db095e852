/* What replay keeps for pipelines whose descriptors do not fit as they are written. */
#pragma once

#include "gl/thread/context.h"
#include "util/hash.h"

struct gl_gather {
    struct array ranges; /* of the active pipeline's buffers */
    struct array runs;   /* that the scratch buffer holds copies of */
    struct array images; /* that it holds first */
    uint64_t image_bytes;
    struct array image_programs;
    GLuint scratch, snapshot;
    uint64_t scratch_bytes, snapshot_bytes;
    struct hash copied; /* the epoch and the runs that the scratch buffer is good for */
    bool is_written;    /* so it has to be scattered before anything else runs */
    GLuint scatter_program;
};

/* One for each kind of number, with and without samples. */
#define PACK_PROGRAMS 6

struct gl_attachment_pack {
    GLuint texture;
    VkExtent3D extent;
    struct hash copied; /* the epoch and the views that the texture is good for */
    GLuint programs[PACK_PROGRAMS];
};

struct gl_detours {
    uint32_t selected[1 + SELECTOR_MAX_STEPS]; /* the values of the active pipeline's steps */
    struct gl_gather gather;
    struct gl_attachment_pack pack;
};
