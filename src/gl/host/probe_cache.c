#include "gl/host/probe_cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gl/host/probe.h"

#define FILE_PREFIX "probe-"
#define NAME_BYTES 48

/* A variable that starts with one of these may select or configure the GL driver. */
static const char *const variable_prefixes[] = {
    "MESA_",  "LIBGL_",     "GALLIUM_", "EGL_",    "__EGL_",   "__GL",       "__NV_",
    "DRI",    "LD_",        "VK_",      "ZINK_",   "VIRGL_",   "VTEST_",     "SVGA_",
    "LP_",    "R600_",      "AMD_",     "INTEL_",  "NOUVEAU_", "DISPLAY",    "force_",
    "allow_", "XAUTHORITY", "WAYLAND_", "RADEON_", "AMDGPU_",  GPU_VARIABLE,
};

/* These change when a driver is installed, upgraded or configured, or a GPU comes or goes, or the
 * user is given the right to it. */
static const char *const watched_paths[] = {
    "/etc/ld.so.cache",
    "/usr/share/glvnd/egl_vendor.d",
    "/etc/glvnd/egl_vendor.d",
    "/usr/share/vulkan/icd.d",
    "/etc/drirc",
    "/dev/dri/*",
    "/dev/nvidia[0-9]*",
};

struct cache_file {
    struct hash checksum;
    struct gl_caps caps;
};

static void hash_file_identity(struct hash *key, const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    const int64_t identity[] = {(int64_t)status.st_ino, status.st_size, status.st_ctim.tv_sec,
                                status.st_ctim.tv_nsec};
    hash_add(key, identity, sizeof(identity));
}

/* A server that has gone, or is a new one of the same name, has another socket. */
static void hash_servers(struct hash *key, enum gl_platform wanted)
{
    char path[PATH_MAX];
    const char *x11 = gl_platform_server(wanted & PLATFORM_X11);
    const char *number = x11 ? strrchr(x11, ':') : NULL;
    if (number) {
        snprintf(path, sizeof(path), "/tmp/.X11-unix/X%ld", strtol(number + 1, NULL, 10));
        hash_file_identity(key, path);
    }
    const char *wayland = gl_platform_server(wanted & PLATFORM_WAYLAND);
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    if (wayland) {
        snprintf(path, sizeof(path), "%s/%s", runtime && *wayland != '/' ? runtime : "", wayland);
        hash_file_identity(key, path);
    }
}

struct hash probe_cache_key(const char *program, enum gl_platform wanted)
{
    struct hash key = {.low = wanted};
    hash_file_identity(&key, program);
    hash_servers(&key, wanted);
    for (size_t i = 0; i < ARRAY_SIZE(watched_paths); i++) {
        glob_t found;
        if (glob(watched_paths[i], 0, NULL, &found))
            continue;
        for (size_t path = 0; path < found.gl_pathc; path++)
            hash_file_identity(&key, found.gl_pathv[path]);
        globfree(&found);
    }
    for (char **variable = environ; variable && *variable; variable++) {
        for (size_t i = 0; i < ARRAY_SIZE(variable_prefixes); i++) {
            if (!strncmp(*variable, variable_prefixes[i], strlen(variable_prefixes[i])))
                hash_add_string(&key, *variable);
        }
    }
    return key;
}

/* The runtime folder is private to the user, and ends with the login. Returns -1 without one. */
static int open_folder(void)
{
    const char *runtime = secure_getenv("XDG_RUNTIME_DIR");
    struct stat status;
    char path[PATH_MAX];
    if (!runtime || stat(runtime, &status) || status.st_uid != geteuid() ||
        snprintf(path, sizeof(path), "%s/vkongl", runtime) >= PATH_MAX)
        return -1;
    mkdir(path, 0700);
    return open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

/* A file that is to be written is made anew, so that no link in its place leads elsewhere. */
static int open_answer(const struct hash *key, bool to_write)
{
    char name[NAME_BYTES];
    snprintf(name, sizeof(name), FILE_PREFIX "%016" PRIx64, key->low);
    int folder = open_folder();
    if (folder < 0)
        return -1;
    if (to_write)
        unlinkat(folder, name, 0);
    int fd =
        openat(folder, name,
               O_CLOEXEC | O_NOFOLLOW | (to_write ? O_WRONLY | O_CREAT | O_EXCL : O_RDONLY), 0600);
    close(folder);
    return fd;
}

bool probe_cache_load(const struct hash *key, struct gl_caps *caps)
{
    int fd = open_answer(key, false);
    if (fd < 0)
        return false;
    struct cache_file file;
    bool whole = read(fd, &file, sizeof(file)) == (ssize_t)sizeof(file);
    close(fd);
    if (!whole || !hash_equal(file.checksum, hash_of(&file.caps, sizeof(file.caps))))
        return false;
    *caps = file.caps;
    return true;
}

void probe_cache_store(const struct hash *key, const struct gl_caps *caps)
{
    int fd = open_answer(key, true);
    if (fd < 0)
        return;
    struct cache_file file;
    memcpy(&file.caps, caps, sizeof(*caps));
    file.checksum = hash_of(&file.caps, sizeof(file.caps));
    /* A reader that meets a half-written file probes for itself. */
    (void)!write(fd, &file, sizeof(file));
    close(fd);
}

void gl_caps_forget_cached(void)
{
    int fd = open_folder();
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (!strncmp(entry->d_name, FILE_PREFIX, strlen(FILE_PREFIX)))
            unlinkat(fd, entry->d_name, 0);
    }
    closedir(folder);
}
