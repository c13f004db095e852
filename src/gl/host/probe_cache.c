#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gl/host/probe_cache.h"
#include "util/hash.h"
#include "util/macros.h"

#define FILE_PREFIX "probe-"

/* A variable that starts with one of these may select or configure the GL driver. */
static const char *const variable_prefixes[] = {
    "MESA_", "LIBGL_", "GALLIUM_", "EGL_",    "__EGL_", "__GL",   "__NV_",      "DRI",
    "LD_",   "VK_",    "ZINK_",    "VIRGL_",  "VTEST_", "SVGA_",  "LP_",        "R600_",
    "AMD_",  "INTEL_", "NOUVEAU_", "DISPLAY", "force_", "allow_", "XAUTHORITY",
};

/* These change when a driver is installed, upgraded or configured, or a GPU comes or goes. */
static const char *const watched_paths[] = {
    "/etc/ld.so.cache",
    "/usr/share/glvnd/egl_vendor.d",
    "/etc/glvnd/egl_vendor.d",
    "/usr/share/vulkan/icd.d",
    "/etc/drirc",
    "/dev/dri",
};

struct cache_file {
    struct hash checksum;
    struct gl_caps caps;
};

static void hash_file_identity(struct hash *key, const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    const int64_t identity[] = {(int64_t)status.st_ino, status.st_size, status.st_mtim.tv_sec,
                                status.st_mtim.tv_nsec};
    hash_add(key, identity, sizeof(identity));
}

static struct hash cache_key(const char *program, enum gl_platform wanted)
{
    struct hash key = {.low = wanted};
    hash_file_identity(&key, program);
    for (size_t i = 0; i < ARRAY_SIZE(watched_paths); i++)
        hash_file_identity(&key, watched_paths[i]);
    for (char **variable = environ; variable && *variable; variable++) {
        for (size_t i = 0; i < ARRAY_SIZE(variable_prefixes); i++) {
            if (!strncmp(*variable, variable_prefixes[i], strlen(variable_prefixes[i])))
                hash_add_string(&key, *variable);
        }
    }
    return key;
}

/* The runtime folder is private to the user, and ends with the login. */
static bool cache_path(char path[PATH_MAX], const char *name)
{
    const char *runtime = secure_getenv("XDG_RUNTIME_DIR");
    struct stat status;
    return runtime && !stat(runtime, &status) && status.st_uid == geteuid() &&
           snprintf(path, PATH_MAX, "%s/vkongl/%s", runtime, name) < PATH_MAX;
}

static bool answer_path(char path[PATH_MAX], const char *program, enum gl_platform wanted)
{
    char name[32];
    snprintf(name, sizeof(name), FILE_PREFIX "%016" PRIx64, cache_key(program, wanted).low);
    return cache_path(path, name);
}

bool probe_cache_load(const char *program, enum gl_platform wanted, struct gl_caps *caps)
{
    char path[PATH_MAX];
    int fd = answer_path(path, program, wanted) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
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

void probe_cache_store(const char *program, enum gl_platform wanted, const struct gl_caps *caps)
{
    char path[PATH_MAX];
    if (!cache_path(path, ""))
        return;
    mkdir(path, 0700);
    int fd = answer_path(path, program, wanted)
                 ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600)
                 : -1;
    if (fd < 0)
        return;

    /* A reader that meets a half-written file fails the checksum, and probes for itself. */
    struct cache_file file;
    memcpy(&file.caps, caps, sizeof(*caps));
    file.checksum = hash_of(&file.caps, sizeof(file.caps));
    if (write(fd, &file, sizeof(file)) != (ssize_t)sizeof(file))
        unlink(path);
    close(fd);
}

void gl_caps_forget_cached(void)
{
    char pattern[PATH_MAX];
    glob_t found;
    if (!cache_path(pattern, FILE_PREFIX "*") || glob(pattern, GLOB_NOSORT, NULL, &found))
        return;
    for (size_t i = 0; i < found.gl_pathc; i++)
        unlink(found.gl_pathv[i]);
    globfree(&found);
}
