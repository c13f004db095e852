/* What comes out of a translation.
 *
 * Values reach a program through three uvec4 arrays in its default uniform block, which cost no
 * uniform or storage block. The push constants take a block if there is no other. An array has the
 * same size in every stage that declares it. */
#pragma once

#include "shader/contract/capture.h"
#include "shader/contract/selector.h"
#include "shader/contract/stage.h"
#include "shader/contract/windows.h"

#define SHADER_MAX_VIEWPORTS 16

enum word_array {
    WORDS_PUSH,   /* "vkongl_push": the push constants, from byte 0 */
    WORDS_SYSTEM, /* "vkongl_system": see system_word */
    WORDS_PARAMS, /* "vkongl_params": inline blocks, handles and each slot's parameter */
    WORD_ARRAY_COUNT,
};

enum system_word {
    SYSTEM_FLIP_MASK, /* bit i: viewport i has a negative height, so negate the position's y */
    SYSTEM_VIEW_INDEX,
    /* These three are added to GL's own built-in, or to 0 without ARB_shader_draw_parameters. */
    SYSTEM_BASE_VERTEX,
    SYSTEM_BASE_INSTANCE,
    SYSTEM_DRAW_INDEX,
    SYSTEM_VERTEX_ID_BIAS, /* added to gl_VertexID, where GL gets that wrong */
    SYSTEM_BASE_GROUP,     /* x, y, z */
    /* With robust_buffers, a bit for each input location whose format has no alpha. */
    SYSTEM_OPAQUE_INPUTS = SYSTEM_BASE_GROUP + 3,
    /* With robust_buffers, two words for each input location or binding: how many elements its
     * buffer holds, and its instance divisor (0 for a vertex rate). An input past the end reads as
     * zero. */
    SYSTEM_VERTEX_BOUNDS,
    /* With clamp_depth, as floats: each viewport's least depth, and then each one's greatest. */
    SYSTEM_DEPTH_RANGES = SYSTEM_VERTEX_BOUNDS + 2 * SHADER_MAX_VERTEX_INPUTS,
    /* With viewports_lose_fractions, four floats for each viewport: a scale and an offset for x,
     * and then for y, which lead from its normalized coordinates to those of GL's. */
    SYSTEM_VIEWPORT_FITS = SYSTEM_DEPTH_RANGES + 2 * SHADER_MAX_VIEWPORTS,
    SYSTEM_WORD_COUNT = SYSTEM_VIEWPORT_FITS + 4 * SHADER_MAX_VIEWPORTS,
};

/* The parameter of a buffer's slot is its range in bytes, 0 for a null descriptor. That of an
 * image or a texel buffer holds these bits. */
enum slot_param {
    PARAM_DECODE_MASK = 0xff,    /* texel_decode */
    PARAM_PROBES_MASK = 0xf,     /* of an image: the anisotropy that the shader applies, less 1 */
    PARAM_PRESENT = 1 << 8,      /* not a null descriptor */
    PARAM_UNNORMALIZED = 1 << 9, /* the sampler takes coordinates in texels */
    PARAM_NEAREST = 1 << 10,     /* and does not filter */
    PARAM_UNORM = 1 << 11,
    PARAM_STORED = 1 << 12, /* the first of four: the component comes from the texel */
    PARAM_ONE = 1 << 16,    /* the first of four: it does not, and is 1 rather than 0 */
    /* A volume's texture has the longer side of its face doubled so many times. */
    PARAM_PADDING_SHIFT = 20,
    PARAM_PADDING_MASK = 0xf << PARAM_PADDING_SHIFT,
    PARAM_SAMPLES_SHIFT = 24,
};

/* The code for a program's rare_params is dead unless this follows the GLSL's first line. */
#define SHADER_RARE_CODE_LINE "#define SPIRV_CROSS_CONSTANT_ID_0 true\n"

/* A handle travels with its size, since Zink crashes when asked for it. */
enum handle_word {
    HANDLE_WORD_LOW,
    HANDLE_WORD_HIGH,
    HANDLE_WORD_XY,     /* 16 bits each of what GLSL's size query gives, but 32 of x in a buffer */
    HANDLE_WORD_COUNTS, /* 16 bits of z, then 8 of the levels and 8 of the samples */
    HANDLE_WORD_COUNT,
};

/* Formats that a GL buffer texture lacks are bound as 8-bit UNORM or UINT channels over the same
 * bytes, and decoded after the fetch. */
enum texel_decode {
    DECODE_NONE,
    DECODE_SNORM8, /* of one, two or four channels: absent ones must stay 0, 0, 1 */
    DECODE_SNORM8_NO_ALPHA,
    DECODE_BGRA8,
    DECODE_A2B10G10R10, /* UNORM or UINT, as the shader's type says */
    DECODE_B10G11R11,
};

/* What the shader takes a slot's descriptor for. */
enum slot_source {
    SOURCE_BUFFER, /* in a texture slot: a read-only storage buffer as an R32UI buffer texture */
    SOURCE_BUFFER_VIEW,
    SOURCE_IMAGE_VIEW,
    SOURCE_INPUT_ATTACHMENT, /* declared as a 2D array, multisampled or not */
    SOURCE_INLINE_BLOCK,     /* element_count bytes, copied to the params; it takes no slot */
    /* A texture slot with an R32UI buffer texture t of bindless handles for a whole binding. With
     * R = t[0] resources and S = t[1] samplers, the entry for resource i under sampler j starts at
     * t[2 + min(i, R)] + t[3 + R + min(j, S)]. It is a handle's words, then its parameter. */
    SOURCE_TEXTURE_TABLE,
    SOURCE_IMAGE_TABLE,
    /* These four take no binding point. Their index is their first word in the params. */
    SOURCE_SAMPLER,        /* see sampler_word */
    SOURCE_GATHERED,       /* a buffer: the byte at which it starts in the pool */
    SOURCE_GATHERED_IMAGE, /* a storage image or texel buffer: see gathered_word */
    SOURCE_PACKED, /* an input attachment: its first layer in the pack. Each sample has a layer */
    /* And these two have no descriptor of their own. */
    SOURCE_BUFFER_POOL,     /* a storage block or an R32UI buffer texture */
    SOURCE_ATTACHMENT_PACK, /* an RGBA32UI 2D array, as a texture or an image */
    SOURCE_COUNT,
};

/* A sampler that the shader applies itself. All but the flags and an integer border are floats. */
enum sampler_word {
    SAMPLER_WORD_FLAGS,
    SAMPLER_WORD_BIAS,
    SAMPLER_WORD_MIN_LOD,
    SAMPLER_WORD_MAX_LOD,
    SAMPLER_WORD_BORDER,
    SAMPLER_WORD_COUNT = SAMPLER_WORD_BORDER + 4,
};

enum sampler_flag {
    SAMPLER_MAG_LINEAR = 1 << 0,
    SAMPLER_MIN_LINEAR = 1 << 1,
    SAMPLER_MIP_LINEAR = 1 << 2,
    SAMPLER_IN_TEXELS = 1 << 3,
    SAMPLER_PASSES_LESS = 1 << 4, /* these three are a VkCompareOp */
    SAMPLER_PASSES_EQUAL = 1 << 5,
    SAMPLER_PASSES_GREATER = 1 << 6,
    SAMPLER_REPEATS = 1 << 8, /* each of these three is the first of one for each axis */
    SAMPLER_MIRRORS = 1 << 11,
    SAMPLER_HAS_BORDER = 1 << 14,
    SAMPLER_ANISOTROPY_SHIFT = 24, /* at least 1 */
};

/* A storage image in the pool. Each texel is element_count words, as a load gives them. The
 * coordinates count from the fastest to the slowest, and are all 0 for a null descriptor. */
enum gathered_word {
    GATHERED_WORD_FIRST,  /* in the pool */
    GATHERED_WORD_BOUNDS, /* of a texel's three coordinates, and of its sample */
    GATHERED_WORD_COUNT = GATHERED_WORD_BOUNDS + 4,
};

/* How many params words stand in for a binding point. */
static inline uint32_t source_word_count(enum slot_source source)
{
    if (source == SOURCE_SAMPLER)
        return SAMPLER_WORD_COUNT;
    if (source == SOURCE_GATHERED_IMAGE)
        return GATHERED_WORD_COUNT;
    return source == SOURCE_GATHERED || source == SOURCE_PACKED;
}

enum slot_dim {
    DIM_1D,
    DIM_2D,
    DIM_3D,
    DIM_CUBE,
    DIM_1D_ARRAY,
    DIM_2D_ARRAY,
    DIM_CUBE_ARRAY,
    DIM_2D_MULTISAMPLE,
    DIM_2D_MULTISAMPLE_ARRAY,
    DIM_BUFFER,
    DIM_COUNT,
};

#define CUBE_FACES 6

struct shader_slot {
    uint8_t slot_class; /* slot_class */
    uint8_t source;     /* slot_source */
    uint8_t dim;        /* slot_dim */
    uint8_t written;    /* whether any stage may store through it */
    uint32_t index;     /* the GL binding point; for a handle, the first of its params words */
    uint32_t param;     /* the params word for its parameter, or SHADER_NONE if none is read */
    uint32_t binding;   /* an index into the request's bindings */
    uint32_t element;
    uint32_t element_count;   /* of a table; an inline block's bytes, or a uniform block's least */
    uint32_t sampler_binding; /* the same binding if combined; SHADER_NONE if only fetched */
    uint32_t sampler_element;
    uint32_t sampler_count; /* of a table */
    uint32_t plane;         /* of a multi-planar view */
    /* The steps, counted from 1, whose values are the two elements; or 0. */
    uint16_t selector, sampler_selector;
};

/* The ways round a lack of slots, in the order in which they are tried. */
enum detour {
    DETOUR_NONE,
    DETOUR_NARROW, /* only what the shader can reach has a slot */
    DETOUR_SELECT, /* replay works out an index, and binds that one element */
    DETOUR_SAMPLE, /* the shader fetches texels, and filters them itself */
    DETOUR_PACK,   /* input attachments are copied into the layers of one image */
    DETOUR_GATHER, /* buffers, and at last storage images, share one block */
    DETOUR_COUNT,
};

static inline enum detour slot_detour(const struct shader_slot *slot)
{
    if (slot->source == SOURCE_SAMPLER)
        return DETOUR_SAMPLE;
    if (slot->source == SOURCE_PACKED || slot->source == SOURCE_ATTACHMENT_PACK)
        return DETOUR_PACK;
    if (slot->source == SOURCE_GATHERED || slot->source == SOURCE_GATHERED_IMAGE ||
        slot->source == SOURCE_BUFFER_POOL)
        return DETOUR_GATHER;
    return slot->selector || slot->sampler_selector ? DETOUR_SELECT : DETOUR_NONE;
}

enum shader_use {
    USES_BASE_VERTEX = 1 << 0,
    USES_BASE_INSTANCE = 1 << 1, /* the instance index and the vertex bounds count too */
    USES_DRAW_INDEX = 1 << 2,
    USES_PRIMITIVE_ID = 1 << 3,
    USES_VERTEX_BOUNDS = 1 << 4,
    WRITES_POINT_SIZE = 1 << 5, /* in the last stage before the rasterizer */
    FORCES_SAMPLE_SHADING = 1 << 6,
    USES_VERTEX_ID_BIAS = 1 << 7,
    USES_DEPTH_RANGES = 1 << 8,
    BOUNDS_BY_BINDING = 1 << 9, /* SYSTEM_VERTEX_BOUNDS is indexed by binding, not by location */
};

/* Plain data, so that a pipeline cache can store it as bytes. */
struct shader_interface {
    uint32_t slot_count;
    uint32_t step_count;    /* of the selectors */
    uint32_t selected_sets; /* the sets in which they choose descriptors */
    uint32_t detours;       /* a bit for each detour that some slot takes */
    uint32_t vec4_count[WORD_ARRAY_COUNT];
    uint32_t push_block;    /* the uniform block that holds WORDS_PUSH, or SHADER_NONE */
    uint32_t uses;          /* shader_use bits */
    uint32_t rare_params;   /* the slot_param bits of images that need SHADER_RARE_CODE_LINE */
    uint32_t vertex_inputs; /* the locations that the vertex stage reads */
    uint32_t color_outputs; /* the locations that the fragment stage writes */
    struct shader_windows windows;
    uint32_t clip_distances; /* how many the last stage before the rasterizer writes */
    /* The location of a uvec2 input that is added to the base vertex and the base instance, so
     * that an indirect command can give them; or SHADER_NONE. */
    uint32_t draw_input;
    struct shader_capture capture;
};

struct shader_program {
    struct shader_interface interface;
    struct shader_slot *slots; /* binding points are dense from 0 within each class */
    struct selector_step *steps;
    char *glsl[STAGE_COUNT]; /* to be linked into one program */
};

void shader_program_finish(struct shader_program *program);
