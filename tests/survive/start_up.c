/* Starting where GL is missing or broken: no device, one line, and other drivers keep working. */
#include <glob.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "support/test.h"

#define BARE .no_device = true, .vkongl_only = true, .unvalidated = true

static bool list_lavapipe_too(void)
{
    glob_t found;
    if (glob("/usr/share/vulkan/icd.d/lvp_icd*.json", 0, NULL, &found))
        return false;
    setenv("VK_DRIVER_FILES",
           text("%s:%s", build_path("vkongl_icd.json"), found.gl_pathv[found.gl_pathc - 1]), true);
    globfree(&found);
    return true;
}

static void expect_no_device(const char *cause)
{
    bool with_lavapipe = list_lavapipe_too();
    VkResult result = try_open_instance();
    EXPECT(!t.physical);
    if (with_lavapipe) {
        uint32_t count = 0;
        VK_OK(result);
        VK_OK(vkEnumeratePhysicalDevices(t.instance, &count, NULL));
        EXPECT_EQ(count, 1);
    }
    EXPECT_EQ(count_occurrences(EXPECT_MESSAGE(cause), "vkongl: "), 1);
}

/* The dynamic linker of this process has read its path already, so only the probe is misled. */
TEST(start_up, without_an_egl_library, BARE)
{
    const char *folder = temporary_folder();
    write_file(text("%s/libEGL.so.1", folder), "", 0);
    setenv("LD_LIBRARY_PATH", folder, true);
    expect_no_device("no EGL library");
}

TEST(start_up, without_a_gl_driver, BARE)
{
    setenv("__EGL_VENDOR_LIBRARY_DIRS", temporary_folder(), true);
    expect_no_device("no GL driver");
}

TEST(start_up, with_a_gl_driver_that_dies, BARE)
{
    setenv("LD_LIBRARY_PATH", build_path("tests/mock"), true);
    expect_no_device("died");
}

TEST(start_up, with_gl_too_old, BARE, .environment = "MESA_GL_VERSION_OVERRIDE=3.3")
{
    expect_no_device("4.3");
}

TEST(start_up, below_the_floor, BARE,
     .environment = "MESA_EXTENSION_OVERRIDE=-GL_ARB_direct_state_access")
{
    expect_no_device("GL_ARB_direct_state_access");
}

/* Takes a free display number, and returns the socket that holds it. */
static int take_display(void)
{
    int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    for (int number = 700; number < 800; number++) {
        struct sockaddr_un address = {AF_UNIX};
        char *name = address.sun_path + 1; /* abstract: X clients try that first */
        int length = snprintf(name, sizeof(address.sun_path) - 1, "/tmp/.X11-unix/X%d", number);
        if (access(name, F_OK) && !bind(server, (struct sockaddr *)&address,
                                        (socklen_t)(name + length - (char *)&address))) {
            setenv("DISPLAY", text("unix/:%d", number), true);
            return server;
        }
    }
    SKIP("no display number is free");
}

TEST(start_up, with_a_display_that_does_not_answer, BARE, .environment = "NODEVICE_SELECT=1")
{
    int server = take_display();
    EXPECT_EQ(listen(server, 8), 0);
    require_instance_extension("VK_KHR_xcb_surface");
    expect_no_device("DISPLAY");
    close(server);
}

TEST(start_up, with_a_display_that_refuses_goes_on_without_it, BARE)
{
    int server = take_display();
    require_instance_extension("VK_KHR_xcb_surface");
    open_device();
    expect_working_device();
    close(server);
}

TEST(start_up, in_a_program_that_reaps_its_children, BARE)
{
    setenv("XDG_RUNTIME_DIR", temporary_folder(), true);
    signal(SIGCHLD, SIG_IGN);
    open_device();
    signal(SIGCHLD, SIG_DFL);
    expect_working_device();
}

static const char *cached_answer(const char *folder)
{
    glob_t found;
    EXPECT_EQ(glob(text("%s/vkongl/*", folder), 0, NULL, &found), 0);
    EXPECT_EQ(found.gl_pathc, 1);
    const char *path = text("%s", found.gl_pathv[0]);
    globfree(&found);
    return path;
}

TEST(start_up, probes_again_when_its_cached_answer_is_damaged, BARE)
{
    const char *folder = temporary_folder();
    setenv("XDG_RUNTIME_DIR", folder, true);
    open_instance();
    const char *name = text("%s", t.properties.deviceName);
    close_instance();

    size_t size;
    char *answer = read_file(cached_answer(folder), &size);
    memset(answer + 32, 'x', size - 32);
    write_file(cached_answer(folder), answer, size);
    open_device();
    ck_assert_str_eq(t.properties.deviceName, name);
    expect_working_device();
}
