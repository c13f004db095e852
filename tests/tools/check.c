/* vkongl-run --check and --info, as a user runs them. */
#include "support/test.h"

#define BARE .no_device = true, .vkongl_only = true

#define EXPECT_IN(output, part) EXPECT_MSG(strstr(output, part), "no \"%s\" in %s", part, output)

/* Returns the report. */
static const char *check(int expected_status)
{
    const char *output;
    unsetenv("DISPLAY");
    const int status = RUN_PROGRAM(&output, build_path("vkongl-run"), "--check");
    const char *report = strstr(output, "paste from here");
    EXPECT_MSG(report && status == expected_status, "status %d: %s", status,
               report ? report : output);
    return report;
}

TEST(check, passes_where_gl_draws_and_fails_elsewhere, BARE)
{
    const char *report = check(lane_is_blind());
    EXPECT_IN(report, lane_is_blind() ? ": WRONG: " : " passed, 0 failed");
    EXPECT_IN(report, "GL renderer: ");
    EXPECT(!strstr(report, "CRASHED") && !strstr(report, "VKONGL_QUIRKS="));
    EXPECT(count_occurrences(report, "\n") < 30);
}

TEST(check, outlives_a_crash_and_a_hang_and_finds_a_cure, BARE, .unvalidated = true)
{
    const char *lane = getenv("VKONGL_TEST_LANE");
    if (!lane || strcmp(lane, "llvmpipe") != 0)
        SKIP("needs the llvmpipe lane");
    setenv("LD_PRELOAD", build_path("tests/tools/libfaulty_gl.so"), true);
    setenv("ASAN_OPTIONS", "verify_asan_link_order=0", true);
    setenv("FAULTY_GL_HAS_HUNG", text("%s/hung", temporary_folder()), true);

    const char *report = check(1);
    EXPECT_IN(report, "barrier.shader_to_indirect_dispatch: CRASHED: Aborted, after \"assertion");
    EXPECT(!strstr(report, "someone"));
    EXPECT_IN(report, "copy.query_results: HUNG");
    EXPECT_IN(report, "(not on a second try)");
    EXPECT_IN(report, "copy.clear_image: WRONG");
    EXPECT_IN(report, "\nVKONGL_QUIRKS=texture_clears_miss_layers\n");
    EXPECT(!strstr(report, "not run"));
}

TEST(check, says_why_there_is_no_device, BARE, .environment = "MESA_GL_VERSION_OVERRIDE=3.3")
{
    const char *report = check(1);
    EXPECT_IN(report, "start-up: FAILED");
    EXPECT_IN(report, "OpenGL 4.3");
}

TEST(info, lists_the_quirks_in_force, BARE,
     .environment = "VKONGL_QUIRKS=draws_are_joined,-partial_clears_round_depth")
{
    const char *output;
    EXPECT_EQ(RUN_PROGRAM(&output, build_path("vkongl-run"), "--info"), 0);
    EXPECT_IN(output, "draws_are_joined");
    EXPECT(!strstr(output, "partial_clears_round_depth"));
}
