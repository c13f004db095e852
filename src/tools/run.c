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
#define BUILT_MANIFEST "vkongl_icd.json"
#define MANIFEST_FOLDER DATADIR_FROM_BINDIR "/vulkan/icd.d/"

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

static bool find_from_own_folder(char found[PATH_MAX], const char *relative)
{
    char own[PATH_MAX], path[2 * PATH_MAX];
    if (!realpath("/proc/self/exe", own))
        return false;
    *strrchr(own, '/') = '\0';
    snprintf(path, sizeof(path), "%s/%s", own, relative);
    return realpath(path, found);
}

/* Each file lies beside us in a build, and elsewhere once it is installed. The probe lies beside
 * the driver. */
static void find_driver(void)
{
    char library[PATH_MAX];
    if (find_from_own_folder(library, LIBRARY) ||
        find_from_own_folder(library, LIBDIR_FROM_BINDIR "/" LIBRARY))
        gl_caps_set_library(library);
}

static bool find_manifest(char manifest[PATH_MAX])
{
    if (find_from_own_folder(manifest, BUILT_MANIFEST) ||
        find_from_own_folder(manifest, MANIFEST_FOLDER INSTALLED_MANIFEST))
        return true;
    fputs("vkongl-run: cannot find " INSTALLED_MANIFEST "\n", stderr);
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
    char manifests[2 * PATH_MAX], second[PATH_MAX];
    if (!find_manifest(manifests))
        return STATUS_BROKEN;
    /* The program, or one that it starts, may be a 32-bit one. Each loader takes its own kind. */
    const size_t used = strlen(manifests);
    if (find_from_own_folder(second, MANIFEST_FOLDER SECOND_MANIFEST))
        snprintf(manifests + used, sizeof(manifests) - used, ":%s", second);
    loader_choose(manifests, NULL);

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
