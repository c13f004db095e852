#include <pthread.h>
#include <spirv_cross_c.h>
#include <stdlib.h>
#include <string.h>

#include "shader/ir/write.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_blocks.h"
#include "shader/passes/lower_builtins.h"

#define NEVER_CORE UINT32_MAX
#define BLOCKS_ON_ANY_STACK 64
#define BASE_STACK_BYTES (1u << 20)
#define BLOCK_STACK_BYTES 4096

static const struct {
    const char *name;
    uint32_t core_version;
} extensions[GLSL_EXTENSION_COUNT] = {
    [GLSL_BINDLESS_TEXTURE] = {"GL_ARB_bindless_texture", NEVER_CORE},
    [GLSL_CULL_DISTANCE] = {"GL_ARB_cull_distance", 450},
    [GLSL_SHADOW_LOD] = {"GL_EXT_texture_shadow_lod", NEVER_CORE},
    [GLSL_VIEWPORT_LAYER_ARRAY] = {"GL_ARB_shader_viewport_layer_array", NEVER_CORE},
};

/* SPIRV-Cross 1.3.239 refuses a level here, so the level poses as a gradient. */
static const char shadow_level_overload[] =
    "float textureGrad(samplerCubeArrayShadow s, vec4 p, float depth, float level, float same) "
    "{ return textureLod(s, p, depth, level); }";

static bool has_extension_named(const struct translation *t, const char *name, size_t length)
{
    const char *list = t->request->extensions;
    for (const char *at = strchr(list, ' '); at; at = strchr(at + 1, ' ')) {
        if (!strncmp(at + 1, name, length) && at[1 + length] == ' ')
            return true;
    }
    return false;
}

bool has_extension(const struct translation *t, const char *name)
{
    return has_extension_named(t, name, strlen(name));
}

static bool is_core(const struct translation *t, enum glsl_extension extension)
{
    return t->request->limits->glsl_version >= extensions[extension].core_version;
}

bool glsl_allows(const struct translation *t, enum glsl_extension extension)
{
    return is_core(t, extension) || has_extension(t, extensions[extension].name);
}

static void check(struct stage *s, spvc_result result)
{
    if (result == SPVC_ERROR_OUT_OF_MEMORY)
        ir_out_of_memory(&s->m);
    if (result != SPVC_SUCCESS)
        ir_fail(&s->m, "SPIRV-Cross: %s", spvc_context_get_last_error_string(s->t->cross));
}

static void configure(struct stage *s, spvc_compiler compiler)
{
    const struct {
        spvc_compiler_option option;
        unsigned value;
    } settings[] = {
        {SPVC_COMPILER_OPTION_GLSL_VERSION, s->t->request->limits->glsl_version},
        {SPVC_COMPILER_OPTION_GLSL_ES, false},
        {SPVC_COMPILER_OPTION_GLSL_ENABLE_ROW_MAJOR_LOAD_WORKAROUND, false},
        {SPVC_COMPILER_OPTION_ENABLE_STORAGE_IMAGE_QUALIFIER_DEDUCTION, false},
    };
    spvc_compiler_options options;
    check(s, spvc_compiler_create_compiler_options(compiler, &options));
    for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
        check(s, spvc_compiler_options_set_uint(options, settings[i].option, settings[i].value));
    check(s, spvc_compiler_install_compiler_options(compiler, options));

    FOR_EACH_BIT (extension, s->required_extensions) {
        if (!is_core(s->t, extension))
            check(s, spvc_compiler_require_extension(compiler, extensions[extension].name));
    }
    if (s->required_extensions & BIT(GLSL_SHADOW_LOD))
        check(s, spvc_compiler_add_header_line(compiler, shadow_level_overload));
    if (s->captured)
        check(s, spvc_compiler_add_header_line(compiler, s->captured));
    /* SPIRV-Cross 1.3.239 has no name for this built-in. */
    if (find_builtin(s, SpvBuiltInPatchVertices, SpvStorageClassInput))
        check(s,
              spvc_compiler_add_header_line(compiler, "#define gl_BuiltIn_14 gl_PatchVerticesIn"));
}

static void check_extensions(struct stage *s, const char *glsl)
{
    static const char directive[] = "\n#extension ";
    for (const char *name = glsl; (name = strstr(name, directive));) {
        const char *line_before = memrchr(glsl, '\n', (size_t)(name - glsl));
        bool alternative = line_before && !strncmp(line_before, "\n#elif", strlen("\n#elif"));
        name += strlen(directive);
        size_t length = strcspn(name, " ");
        if (!alternative && !has_extension_named(s->t, name, length))
            ir_fail(&s->m, "it needs %.*s, which this GL lacks", (int)length, name);
    }
}

/* SPIRV-Cross gives an image its format only where it declares a uniform. */
static void make_handles_assignable(char *glsl)
{
    static const char keyword[] = "uniform ";
    for (char *at = glsl; (at = strstr(at, keyword)); at++) {
        if (memmem(at, strcspn(at, "\n"), HANDLE_PREFIX, strlen(HANDLE_PREFIX)))
            memset(at, ' ', strlen(keyword));
    }
}

static void unwrap_samples(char *glsl)
{
    for (char *start = glsl; (start = strstr(start, "(" SAMPLE_STRUCT));) {
        size_t head = 2 + strcspn(start + 1, "(");
        char *end = start + head;
        for (int depth = 2; *end && depth; end++)
            depth += (*end == '(') - (*end == ')');
        memset(start, ' ', head);
        memset(end - 2, ' ', 2);
    }
}

struct compilation {
    spvc_compiler compiler;
    spvc_result result;
    const char *source;
};

static void *run_compilation(void *argument)
{
    struct compilation *job = argument;
    job->result = spvc_compiler_compile(job->compiler, &job->source);
    return NULL;
}

/* SPIRV-Cross recurses once for each block in a row, which the caller's stack may not bear. */
static const char *compile(struct stage *s, spvc_compiler compiler)
{
    size_t blocks = 0;
    FOR_EACH_INSTR (instr, &s->m)
        blocks += instr->op == SpvOpLabel;

    struct compilation job = {.compiler = compiler, .result = SPVC_ERROR_OUT_OF_MEMORY};
    pthread_attr_t attributes;
    if (blocks <= BLOCKS_ON_ANY_STACK) {
        run_compilation(&job);
    } else if (!pthread_attr_init(&attributes)) {
        pthread_t thread;
        pthread_attr_setstacksize(&attributes, BASE_STACK_BYTES + blocks * BLOCK_STACK_BYTES);
        if (!pthread_create(&thread, &attributes, run_compilation, &job))
            pthread_join(thread, NULL);
        pthread_attr_destroy(&attributes);
    }
    check(s, job.result);
    return job.source;
}

char *emit_glsl(struct stage *s)
{
    size_t word_count;
    const uint32_t *words = ir_write(&s->m, &word_count);
    if (!s->t->cross && spvc_context_create(&s->t->cross) != SPVC_SUCCESS)
        ir_out_of_memory(&s->m);

    spvc_parsed_ir parsed;
    spvc_compiler compiler;
    check(s, spvc_context_parse_spirv(s->t->cross, words, word_count, &parsed));
    check(s, spvc_context_create_compiler(s->t->cross, SPVC_BACKEND_GLSL, parsed,
                                          SPVC_CAPTURE_MODE_TAKE_OWNERSHIP, &compiler));
    configure(s, compiler);
    const char *source = compile(s, compiler);
    check_extensions(s, source);

    char *glsl = strdup(source);
    if (!glsl)
        ir_out_of_memory(&s->m);
    if (s->required_extensions & BIT(GLSL_BINDLESS_TEXTURE))
        make_handles_assignable(glsl);
    unwrap_samples(glsl);
    spell_volatile_blocks(glsl);
    return glsl;
}

void finish_glsl(struct translation *t)
{
    if (t->cross)
        spvc_context_destroy(t->cross);
}
