/* vkongl-run: runs a program on vkongl alone, or tells how vkongl fares on this machine's GL. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gl/host/probe.h"
#include "tools/check/check.h"
#include "tools/info.h"
#include "tools/loader.h"

#define LIBRARY "libvulkan_vkongl.so"
#define MANIFEST "vkongl_icd.json"
#define MANIFEST_FOLDER DATADIR_FROM_BINDIR "/vulkan/icd.d"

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
    "       vkongl-run --info | --check | --help | --version\n"
    "\n"
    "Runs a Vulkan program on vkongl, which runs on this machine's OpenGL, and exits with the\n"
    "program's status.\n"
    "\n"
    "  --info     print the GL renderer, the GPUs, the Vulkan version, the quirks in force and\n"
    "             what is withheld, or why there is no device\n"
    "  --check    test vkongl on this machine's GL, and print a report\n"
    "  --help     print this text\n"
    "  --version  print the version\n"
    "\n"
    "VKONGL_DEBUG=help lists the diagnostics. See vkongl-run(1) for the other settings.\n";

/* A file lies in our own folder in a build, and in another once it is installed. */
static bool find_beside_us(char found[PATH_MAX], const char *name, const char *installed_folder)
{
    char own[PATH_MAX];
    if (!realpath("/proc/self/exe", own))
        return false;
    *strrchr(own, '/') = '\0';
    const char *const folders[] = {".", installed_folder};
    for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof(path), "%s/%s/%s", own, folders[i], name);
        if (realpath(path, found))
            return true;
    }
    return false;
}

/* The probe lies beside the driver. */
static void find_driver(void)
{
    char library[PATH_MAX];
    if (find_beside_us(library, LIBRARY, LIBDIR_FROM_BINDIR))
        gl_caps_set_library(library);
}

static bool find_manifest(char manifest[PATH_MAX])
{
    if (find_beside_us(manifest, MANIFEST, MANIFEST_FOLDER))
        return true;
    fputs("vkongl-run: cannot find " MANIFEST "\n", stderr);
    return false;
}

static int print_info(void)
{
    static struct physical_device physical;
    const struct settings settings = settings_read();
    find_driver();
    if (!physical_device_init(&physical, &settings, PLATFORM_X11 | PLATFORM_WAYLAND))
        return STATUS_NO_DEVICE;
    info_print_summary(&physical, &settings);
    info_print_gpus(&physical);
    info_print_withheld(&physical);
    return EXIT_SUCCESS;
}

static int check(void)
{
    char manifest[PATH_MAX];
    if (!find_manifest(manifest))
        return STATUS_BROKEN;
    find_driver();
    return check_run(manifest) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(char **arguments)
{
    char manifest[PATH_MAX];
    if (!find_manifest(manifest))
        return STATUS_BROKEN;
    loader_choose(manifest, NULL);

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
    if (!strcmp(first, "--check"))
        return check();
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
