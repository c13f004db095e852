/* The state of one pipeline's translation. */
#pragma once

#include "shader/contract/program.h"
#include "shader/contract/request.h"
#include "shader/ir/edit.h"
#include "shader/passes/fitting.h"

/* A 32-bit scalar type, named in a way that holds across modules. */
enum number_kind {
    KIND_FLOAT,
    KIND_INT,
    KIND_UINT,
};

#define MAX_LOCATIONS 64
#define MAX_DISTANCES 8
#define MAX_PATCH_VERTICES 32

/* Between stages the members of gl_PerVertex travel as ordinary varyings at these locations. */
enum {
    LOCATION_POSITION = MAX_LOCATIONS,
    LOCATION_POINT_SIZE,
    LOCATION_CLIP,
    LOCATION_CULL = LOCATION_CLIP + MAX_DISTANCES / 4,
    LOCATION_COUNT = LOCATION_CULL + MAX_DISTANCES / 4,
};

/* The one GLSL variable that holds a location. */
struct varying {
    uint32_t variable; /* 0 until it is accessed */
    uint8_t kind;      /* number_kind */
    uint8_t width;
};

struct builtin_variable {
    struct builtin_variable *next;
    SpvBuiltIn builtin;
    SpvStorageClass storage;
    uint32_t variable;
};

struct stage {
    struct ir_module m;
    struct translation *t;
    enum shader_stage kind;
    struct stage *previous, *next;
    bool feeds_rasterizer;
    bool captures;  /* it has the Xfb mode */
    char *captured; /* the SHADER_CAPTURE_LINE, or NULL */
    /* The second bank holds patch varyings, or the second colour of dual-source blending. */
    struct varying inputs[2][LOCATION_COUNT], outputs[2][LOCATION_COUNT];
    struct builtin_variable *builtins;
    uint32_t position;                 /* gl_Position itself: the program writes a private copy */
    uint32_t clip_distances;           /* and gl_ClipDistance, where it stands in for culling */
    uint32_t unknown_zero, draw_input; /* variables, made when they are first needed */
    uint32_t has_rare_code;            /* and a boolean that the link decides */
    struct {
        uint32_t variable, length;
    } words[WORD_ARRAY_COUNT];
    struct ir_map facts; /* about each resource variable */
    struct use *uses;
    struct declaration *declarations;
    struct declaration
        *handle_shapes; /* with handles_have_one_shape: the use that decides each kind */
    uint32_t name_count;
    uint32_t required_extensions; /* glsl_extension bits */
};

struct translation {
    struct ir_context context;
    const struct shader_request *request;
    struct stage stages[STAGE_COUNT];
    struct stage *first;
    struct stage *current; /* the one that a failure names */
    struct shader_interface interface;
    struct shader_slot *slots;
    uint32_t slot_capacity;
    uint32_t param_words;
    struct fitting fitting;
    struct spvc_context_s *cross;
};

#define FOR_EACH_STAGE(s, t)                                                                       \
    for (struct stage *s = (t)->first; s && ((t)->current = (s)); (s) = (s)->next)
