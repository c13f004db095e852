/* Which EGL platform and which GPU the driver takes, and for how long it remembers. */
#include <dlfcn.h>
#include <epoxy/egl.h>
#include <glob.h>
#include <unistd.h>

#include "support/test.h"
#include "wsi/server.h"

#define BARE .no_device = true, .vkongl_only = true, .unvalidated = true

static void expect_info(const char *first, const char *second)
{
    const char *output;
    EXPECT_EQ(RUN_PROGRAM(&output, build_path("vkongl-run"), "--info"), 0);
    EXPECT_MSG(strstr(output, first) && strstr(output, second), "no \"%s\" and \"%s\" in %s", first,
               second, output);
}

static void require_plain_llvmpipe(void)
{
    const char *lane = getenv("VKONGL_TEST_LANE");
    if (!lane || strcmp(lane, "llvmpipe") != 0)
        SKIP("needs the llvmpipe lane");
    unsetenv("DISPLAY");
    setenv("XDG_RUNTIME_DIR", temporary_folder(), true);
}

static void add_mock_vendor(void)
{
    require_plain_llvmpipe();
    const char *folder = temporary_folder();
    const char *libraries[] = {build_path("tests/wsi/libmock_vendor.so"), "libEGL_mesa.so.0"};
    for (size_t i = 0; i < ARRAY_SIZE(libraries); i++) {
        const char *manifest =
            text("{\"file_format_version\": \"1.0.0\", \"ICD\": {\"library_path\": \"%s\"}}",
                 libraries[i]);
        write_file(text("%s/%zu.json", folder, i), manifest, strlen(manifest));
    }
    setenv("__EGL_VENDOR_LIBRARY_DIRS", folder, true);
    unsetenv("LIBGL_ALWAYS_SOFTWARE");
}

/* Into the probe. */
static void preload(const char *library)
{
    setenv("LD_PRELOAD", build_path(library), true);
    setenv("ASAN_OPTIONS", "verify_asan_link_order=0", true);
}

static void expect_device(const char *name)
{
    open_device();
    EXPECT_MSG(strstr(t.properties.deviceName, name), "%s", t.properties.deviceName);
    expect_working_device();
}

TEST(choice, a_vendor_with_only_devices_beats_software, BARE)
{
    add_mock_vendor();
    expect_info("renderer:  Mock Alpha\n", "platform: device\n");
    expect_device("Mock Alpha");
}

TEST(choice, a_vendor_with_only_xlib_beats_software_on_xcb, BARE)
{
    add_mock_vendor();
    require_instance_extension("VK_KHR_xcb_surface");
    const char *display;
    start_xvfb(&display);
    setenv("DISPLAY", display, true);
    expect_info("renderer:  Mock Alpha\n", "platform: xlib\n");
    expect_device("Mock Alpha");
}

TEST(choice, a_setting_picks_a_gpu_by_number_or_name, BARE)
{
    add_mock_vendor();
    expect_info("GPU 0:        Mock Alpha (in use)\nGPU 1:        Mock Beta\n", "VKONGL_GPU");
    setenv("VKONGL_GPU", "1", true);
    expect_info("renderer:  Mock Beta\n", "Mock Beta (in use)");
    setenv("VKONGL_GPU", "voodoo", true);
    expect_info("renderer:  Mock Alpha\n", "VKONGL_GPU: ignoring \"voodoo\"");
    setenv("VKONGL_GPU", " LLVMpipe ", true);
    expect_device("llvmpipe");
}

TEST(choice, dri_prime_picks_the_other_gpu, BARE)
{
    add_mock_vendor();
    setenv("DRI_PRIME", "1", true);
    expect_device("Mock Beta");
}

TEST(choice, dri_prime_takes_a_pci_address_or_id, BARE)
{
    static const char *const cases[][2] = {
        {"pci-0000_0a_00_0", "Beta"},
        {"pci-0000_01_00_0", "Alpha"},
        {"pci-0000_0a_00_1", "Alpha"},
        {"10de:0dc4", "Beta"},
        {"10DE:dc4!", "Beta"},
        {"1002:6898", "Alpha"},
        {"1043:8366", "Alpha"},
        {"pci-", "Alpha"},
        {"7", "Alpha"},
    };
    add_mock_vendor();
    preload("tests/wsi/libmock_sysfs.so");
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        setenv("DRI_PRIME", cases[i][0], true);
        open_instance();
        EXPECT_MSG(strstr(t.properties.deviceName, cases[i][1]), "%s gives %s", cases[i][0],
                   t.properties.deviceName);
        close_instance();
    }
    setenv("DRI_PRIME", cases[0][0], true);
    expect_device("Mock Beta");
}

/* The mock has one display for a device, whoever asks, and counts no references. */
TEST(choice, a_device_outlives_the_termination_of_a_shared_display, BARE, .unchecked = true)
{
    add_mock_vendor();
    open_device();
    submit();
    EGLDeviceEXT gpu;
    EXPECT(eglQueryDevicesEXT(1, &gpu, &(EGLint){0}));
    EGLDisplay shared = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, gpu, NULL);
    EXPECT(shared && eglQueryString(shared, EGL_VERSION));
    EXPECT(eglTerminate(shared));
    expect_working_device();
    EXPECT_FILLED(render(3, .fragment = green_fragment_shader), GREEN);
}

TEST(choice, follows_an_x_server_as_it_comes_and_goes, BARE)
{
    require_plain_llvmpipe();
    require_instance_extension("VK_KHR_xcb_surface");
    const char *display;
    pid_t server = start_xvfb(&display);
    setenv("DISPLAY", display, true);
    stop_server(server);
    expect_info("llvmpipe", "platform: surfaceless\n");
    server = start_xvfb_with((struct xvfb_options){.display = display}, &display);
    expect_info("llvmpipe", "platform: xcb\n");

    open_instance();
    stop_server(server);
    expect_info("llvmpipe", "platform: surfaceless\n");
    expect_device("llvmpipe");
}

TEST(choice, the_cached_answer_is_not_written_through_a_link, BARE)
{
    require_plain_llvmpipe();
    open_instance();
    close_instance();
    glob_t found;
    EXPECT_EQ(glob(text("%s/vkongl/*", getenv("XDG_RUNTIME_DIR")), 0, NULL, &found), 0);
    const char *answer = text("%s", found.gl_pathv[0]);
    globfree(&found);

    const char *target = text("%s/target", getenv("XDG_RUNTIME_DIR"));
    write_file(target, "kept", 4);
    int (*const makers[])(const char *, const char *) = {symlink, link};
    for (size_t i = 0; i < ARRAY_SIZE(makers); i++) {
        EXPECT(!unlink(answer) && !makers[i](target, answer));
        open_instance();
        close_instance();
        ck_assert_str_eq(read_file(target, NULL), "kept");
    }
}

TEST(choice, a_gl_that_is_slow_to_load_is_found, BARE)
{
    require_plain_llvmpipe();
    preload("tests/wsi/libmock_slow_disk.so");
    expect_device("llvmpipe");
}

static void try_to_open(void)
{
    try_open_instance();
}

static void open_from_inside(const char *library)
{
    void *handle = dlopen(build_path(library), RTLD_NOW);
    EXPECT(handle);
    ((int (*)(void (*)(void)))dlsym(handle, "eglInitialize"))(try_to_open);
}

TEST(caller, a_library_named_like_egl_gets_the_device, BARE)
{
    open_from_inside("tests/wsi/libEGL.so");
    EXPECT(t.physical);
}

TEST(caller, a_gl_that_we_could_run_on_gets_none, BARE)
{
    open_from_inside("tests/wsi/libvendor_caller.so");
    EXPECT(!t.physical);
    EXPECT_MESSAGE("the caller is the OpenGL driver");
}
