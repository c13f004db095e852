/* Where each of a program's GL slots finds its descriptor. */
#pragma once

#include "gl/resource/sampler.h"
#include "util/hash.h"

#define NOT_DYNAMIC UINT16_MAX
#define ALL_STAGES_ALIKE UINT8_MAX

/* Where to find a descriptor among the bound sets. */
struct descriptor_place {
    uint8_t set;
    uint8_t stage; /* in a per-stage set, which is searched by number; else ALL_STAGES_ALIKE */
    uint16_t dynamic_index;
    uint32_t offset_bytes;
    uint32_t number;
    uint32_t element;
    uint32_t count; /* of the elements from this one to the end of the binding */
};

struct gl_binding {
    struct shader_slot slot;
    uint32_t set_mask; /* the sets that it reads from */
    struct descriptor_place resource;
    struct descriptor_place sampler;
    struct gl_sampler *immutable; /* the pipeline's copy; for a table, one for each element */
    struct hash immutable_key;    /* of their states, for a table */
};
