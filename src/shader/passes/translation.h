/* The state of one pipeline's translation, and the passes in the order that they run. */
#pragma once

#include "shader/ir/ir.h"

/* A 32-bit scalar type, named in a way that holds across modules. */
enum number_kind {
    KIND_FLOAT,
    KIND_INT,
    KIND_UINT,
};

#define MAX_LOCATIONS 64
#define MAX_DISTANCES 8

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
    /* The second bank holds patch varyings, or the second colour of dual-source blending. */
    struct varying inputs[2][LOCATION_COUNT], outputs[2][LOCATION_COUNT];
    struct builtin_variable *builtins;
    uint32_t position; /* gl_Position itself: the program writes a private copy */
    struct {
        uint32_t variable, length;
    } words[WORD_ARRAY_COUNT];
    struct ir_map facts; /* about each resource variable */
    struct use *uses;
    struct declaration *declarations;
    struct declaration *handle_shapes; /* with narrow_handles: the use that decides each kind */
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
    struct spvc_context_s *cross;
};

#define FOR_EACH_STAGE(s, t)                                                                       \
    for (struct stage *s = (t)->first; s && ((t)->current = (s)); (s) = (s)->next)

void lower_instructions(struct stage *s);
void specialize_calls(struct stage *s);
void settle_modes(struct stage *s);
void lower_initializers(struct stage *s);
void lower_interface(struct stage *s);
void add_epilogue(struct stage *s);
void collect_resources(struct stage *s);
void fit_limits(struct translation *t);
void assign_slots(struct translation *t);
void lower_resources(struct stage *s);
void size_word_arrays(struct stage *s);
char *emit_glsl(struct stage *s);

/* ---- glsl.c ---- */

/* What SPIRV-Cross does not ask for by itself. */
enum glsl_extension {
    GLSL_BINDLESS_TEXTURE,
    GLSL_CULL_DISTANCE,
    GLSL_IMAGE_SAMPLES,
    GLSL_SHADOW_LOD,
    GLSL_VIEWPORT_LAYER_ARRAY,
    GLSL_EXTENSION_COUNT,
};

/* A UniformConstant variable whose name starts like this is no uniform, and can be assigned. */
#define HANDLE_PREFIX "vkongl_handle"
/* A constructor of this struct in parentheses stands for its two arguments. */
#define SAMPLE_STRUCT "vkongl_sample"

bool has_extension(const struct translation *t, const char *name);
bool glsl_allows(const struct translation *t, enum glsl_extension extension);
void finish_glsl(struct translation *t);

/* ---- atomics.c ---- */

/* GLSL takes the sign of a minimum or a maximum from the memory's type, and SPIR-V does not. */
bool atomic_fits_type(struct ir_module *m, const struct ir_instr *atomic);
/* Repeats the atomic on another integer, of either sign. Returns its result, or 0 if it has none.
 */
uint32_t emit_atomic(struct ir_module *m, const struct ir_instr *atomic, uint32_t pointer);

/* ---- products.c ---- */

void lower_extended_product(struct ir_module *m, struct ir_instr *instr);

/* ---- switches.c ---- */

/* Has a long switch read its selector from a variable, which none of its cases can change. */
void steady_selector(struct ir_module *m, struct ir_instr *branch);
/* Returns new text from malloc, or NULL. */
char *split_long_switches(const char *glsl);

/* ---- word_arrays.c ---- */

/* The array's variable, which then holds at least so many words. */
uint32_t word_array(struct stage *s, enum word_array array, uint32_t word_count);
uint32_t load_word(struct stage *s, enum word_array array, uint32_t word);
/* The word at first + index, where the value of index is below count. */
uint32_t load_word_at(struct stage *s, enum word_array array, uint32_t first, uint32_t index,
                      uint32_t count);

/* ---- builtins.c ---- */

enum number_kind kind_of(struct ir_module *m, uint32_t type);
uint32_t kind_type(const struct ir_module *m, enum number_kind kind);

/* The variable in GLSL's own type. The length is for the distance arrays. */
uint32_t builtin_variable(struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage,
                          uint32_t length);
uint32_t find_builtin(const struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage);
/* The value that Vulkan gives an input, or an element of it if it is an array. */
uint32_t load_builtin(struct stage *s, SpvBuiltIn builtin, uint32_t element);
uint32_t workgroup_invocations(const struct ir_module *m);

/* ---- interface.c, varyings.c ---- */

/* Whether an input or an output has an element for each vertex. */
bool is_arrayed(struct stage *s, uint32_t variable);

/* A scalar or a vector of the interface. */
struct port {
    SpvStorageClass storage;
    uint32_t type;
    uint32_t bank;
    uint32_t location;
    uint32_t component;  /* in words; from 4 on it reaches into the following locations */
    uint32_t qualifiers; /* a bit for each decoration, by its number */
    uint32_t vertex;     /* the id of the index, in an arrayed interface */
};

void declare_port(struct stage *s, const struct port *port);
/* The access is the load or the interpolation to repeat on the varying. */
uint32_t load_port(struct stage *s, const struct port *port, const struct ir_instr *access);
void store_port(struct stage *s, const struct port *port, uint32_t value);
