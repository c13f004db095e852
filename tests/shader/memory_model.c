/* The Vulkan memory model. No CPU reorders enough to fail a race, so these read the GLSL too. */
#include <glob.h>

#include "common.h"

#define MEMORY_MODEL "#pragma use_vulkan_memory_model\n" EXTENSION(KHR_memory_scope_semantics)
#define IN_BUFFERS "gl_ScopeDevice, gl_StorageSemanticsBuffer"

static const char message_passing[] = MEMORY_MODEL OUT
    "layout(binding = 1) devicecoherent buffer Payload { uint payload[]; };"
    "layout(binding = 2) buffer Count { uint count; };"
    "void main() {"
    "    payload[gl_WorkGroupID.x] = gl_WorkGroupID.x + 1;"
    "    if (atomicAdd(count, 1, " IN_BUFFERS ", gl_SemanticsAcquireRelease) == 63)"
    "        for (int i = 0; i < 64; i++) r[0] += payload[i];"
    "}";

static void pass_messages(void)
{
    REQUIRE(t.features12.vulkanMemoryModelDeviceScope);
    struct buffer out = make_results();
    run_compute(message_passing, 64, storage_buffer(out), storage_buffer(make_buffer(256, NULL)),
                storage_buffer(WORDS(0)));
    EXPECT_WORDS(out.words, 64 * 65 / 2);
}

TEST(shader_memory_model, last_workgroup_sees_all_the_others)
{
    pass_messages();
}

/* GL's compiler would hand the dropped store's value to the load. */
TEST(shader_memory_model, volatile_loads_reach_memory, .robust = true)
{
    REQUIRE(t.robustness2.robustBufferAccess2);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) volatile buffer B { uint b[]; };"
                                "void main() { b[9] = 5; r[0] = 1 + b[9]; }",
                            storage_buffer(WORDS(0))),
                 1);
}

TEST(shader_memory_model, atomics_stand_between_barriers, .vkongl_only = true,
     .environment = "VKONGL_DEBUG=shaders")
{
    const char *folder = temporary_folder();
    setenv("VKONGL_DUMP_DIR", folder, true);
    pass_messages();
    glob_t dumps;
    EXPECT_EQ(glob(text("%s/*.glsl", folder), 0, NULL, &dumps), 0);
    const char *glsl = read_file(dumps.gl_pathv[0], NULL);
    globfree(&dumps);

    const char *atomic = strstr(glsl, "atomicAdd");
    EXPECT(atomic && strstr(atomic, "memoryBarrierBuffer"));
    EXPECT_EQ(count_occurrences(glsl, "memoryBarrierBuffer"), 2);
    EXPECT_EQ(count_occurrences(glsl, "coherent buffer Block0_1"), 1);
}
