/* vkongl-run: runs a program on vkongl alone, or says what vkongl makes of this machine's GL. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gl/host/probe.h"
#include "vk/physical_device.h"

#define MANIFEST "vkongl_icd.json"

/* As env(1) has them. */
enum exit_status {
    STATUS_NO_DEVICE = 1,
    STATUS_USAGE = 2,
    STATUS_BROKEN = 125,
    STATUS_NOT_RUNNABLE = 126,
    STATUS_NOT_FOUND = 127,
};

static const char usage[] =
    "Usage: vkongl-run [--] PROGRAM [ARGS...]\n"
    "       vkongl-run --info | --help | --version\n"
    "\n"
    "Runs a Vulkan program on vkongl, which runs on this machine's OpenGL, and exits with the\n"
    "program's status.\n"
    "\n"
    "  --info     print the GL renderer, the Vulkan version and what is withheld, or why there\n"
    "             is no device\n"
    "  --help     print this text\n"
    "  --version  print the version\n"
    "\n"
    "VKONGL_DEBUG=help lists the diagnostics. See vkongl-run(1) for the other settings.\n";

static bool find_beside_us(char found[PATH_MAX], const char *const *places, size_t count)
{
    char folder[PATH_MAX];
    if (!realpath("/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    for (size_t i = 0; i < count; i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof(path), "%s/%s", folder, places[i]);
        if (realpath(path, found))
            return true;
    }
    return false;
}

static bool probe(struct physical_device *physical, const struct settings *settings)
{
    static const char *const places[] = {"libvulkan_vkongl.so",
                                         LIBDIR_FROM_BINDIR "/libvulkan_vkongl.so"};
    char library[PATH_MAX];
    if (find_beside_us(library, places, ARRAY_SIZE(places)))
        gl_caps_set_library(library);
    return physical_device_init(physical, settings,
                                getenv("DISPLAY") ? PLATFORM_X11 : PLATFORM_HEADLESS);
}

static void print_withheld(const char *name, const char *reason)
{
    printf("Withheld:     %s: %s\n", name, reason);
}

static int print_info(void)
{
    static struct physical_device physical;
    const struct settings settings = settings_read();
    if (!probe(&physical, &settings))
        return STATUS_NO_DEVICE;

    const char *path = "GL slots";
    if (physical.bindless)
        path = settings.bindless == BINDLESS_ALWAYS
                   ? "bindless handles"
                   : "GL slots, and bindless handles for what they cannot carry";
    printf("GL renderer:  %s\n", physical.caps.renderer);
    printf("GL version:   %s\n", physical.caps.version_text);
    printf("EGL platform: %s\n", physical.caps.platform == PLATFORM_X11 ? "X11" : "headless");
    printf("Vulkan:       1.%u\n", settings.minor_version);
    printf("Binding path: %s\n", path);
    printf("Host memory:  %s\n",
           GL_HAS(&physical.caps, ARB_buffer_storage) ? "mapped persistently" : "a shadow copy");
    physical_device_choose_offers(&physical, print_withheld);
    return EXIT_SUCCESS;
}

static int run(char **arguments)
{
    static const char *const places[] = {MANIFEST, DATADIR_FROM_BINDIR "/vulkan/icd.d/" MANIFEST};
    char manifest[PATH_MAX];
    if (!find_beside_us(manifest, places, ARRAY_SIZE(places))) {
        fputs("vkongl-run: cannot find " MANIFEST "\n", stderr);
        return STATUS_BROKEN;
    }

    /* The first name is for old loaders. The last three could add to the list or filter us out. */
    setenv("VK_ICD_FILENAMES", manifest, 1);
    setenv("VK_DRIVER_FILES", manifest, 1);
    unsetenv("VK_ADD_DRIVER_FILES");
    unsetenv("VK_LOADER_DRIVERS_SELECT");
    unsetenv("VK_LOADER_DRIVERS_DISABLE");

    execvp(arguments[0], arguments);
    int error = errno;
    fprintf(stderr, "vkongl-run: cannot run %s: %s\n", arguments[0], strerror(error));
    return error == ENOENT ? STATUS_NOT_FOUND : STATUS_NOT_RUNNABLE;
}

int main(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : "--";
    if (!strcmp(first, "--info"))
        return print_info();
    if (!strcmp(first, "--help") || !strcmp(first, "-h"))
        return fputs(usage, stdout) < 0;
    if (!strcmp(first, "--version"))
        return puts("vkongl-run " VKONGL_VERSION) < 0;
    if (first[0] != '-')
        return run(argv + 1);
    if (!strcmp(first, "--") && argc > 2)
        return run(argv + 2);

    if (strcmp(first, "--") != 0)
        fprintf(stderr, "vkongl-run: unknown option %s\n", first);
    fputs(usage, stderr);
    return STATUS_USAGE;
}
