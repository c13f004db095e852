#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/test.h"

static uint64_t hash_text(const char *string)
{
    uint64_t hash = UINT64_C(14695981039346656037);
    for (; *string; string++)
        hash = (hash ^ (uint8_t)*string) * UINT64_C(1099511628211);
    return hash;
}

static void run_compiler(const char *stage, const char *source, const char *result)
{
    /* Tests run side by side, so the result gets its name only once it is whole. */
    const char *input = text("%s.%d.%s", result, gettid(), stage);
    const char *output = text("%s.spv", input);
    const char *version = strstr(source, "spirv1.");
    char minor = version ? version[strlen("spirv1.")] : '3';
    bool assembly = strstr(source, "OpMemoryModel");
    bool is_hlsl = strstr(source, "SV_Target");
    if (!assembly && !is_hlsl && !strstr(source, "#version"))
        source = text("#version 460\n%s\n", source);
    write_file(input, source, strlen(source));

    const char *log;
    int status = assembly ? RUN_PROGRAM(&log, "spirv-as", "--target-env", text("spv1.%c", minor),
                                        "-o", output, input)
                          : RUN_PROGRAM(&log, "glslangValidator", "-V", "--target-env",
                                        text("spirv1.%c", minor), "-e", "main",
                                        is_hlsl ? "-D" : "--quiet", "-o", output, input);
    EXPECT_MSG(status == 0, "a shader does not compile: %s", log);
    EXPECT(rename(output, result) == 0);
    remove(input);
}

struct spirv compile_shader(VkShaderStageFlagBits stage, const char *source)
{
    static const char *const stage_names[] = {"vert", "tesc", "tese", "geom", "frag", "comp"};
    const char *name = stage_names[__builtin_ctz(stage)];
    const char *shared = getenv("VKONGL_TEST_SHADER_CACHE");
    const char *folder = shared ? shared : build_path("tests/spirv");
    const char *path = text("%s/%016" PRIx64 ".%s.spv", folder, hash_text(source), name);
    if (access(path, R_OK)) {
        mkdir(folder, 0777);
        run_compiler(name, source, path);
    }
    struct spirv spirv;
    spirv.words = (uint32_t *)read_file(path, &spirv.size);
    EXPECT(spirv.words);
    return spirv;
}

VkShaderModule make_shader(VkShaderStageFlagBits stage, const char *source)
{
    struct spirv spirv = compile_shader(stage, source);
    return CREATE(ShaderModule, .codeSize = spirv.size, .pCode = spirv.words);
}
