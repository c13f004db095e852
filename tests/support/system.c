#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/test.h"

void *scratch(size_t size)
{
    /* Blocks stay on a list, so that a leak check does not count them. */
    struct block {
        struct block *next;
        max_align_t data[];
    };
    static _Atomic(struct block *) blocks;
    struct block *block = calloc(1, sizeof(*block) + size);
    if (!block)
        abort();
    block->next = atomic_exchange(&blocks, block);
    return block->data;
}

char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *result = scratch(size);
    va_start(arguments, format);
    vsnprintf(result, size, format, arguments);
    va_end(arguments);
    return result;
}

size_t count_occurrences(const char *string, const char *part)
{
    size_t count = 0;
    for (; (string = strstr(string, part)); string++)
        count++;
    return count;
}

bool starts_with(const char *string, const char *prefix)
{
    return !strncmp(string, prefix, strlen(prefix));
}

const char *build_path(const char *relative)
{
    /* Found from the running program, so that a build also works where it is mounted elsewhere. */
    char *folder = scratch(PATH_MAX);
    ck_assert(readlink("/proc/self/exe", folder, PATH_MAX - 1) > 0);
    do
        folder = dirname(folder);
    while (strcmp(folder, "/") != 0 && access(text("%s/CMakeCache.txt", folder), F_OK));
    return text("%s/%s", folder, relative);
}

static const char *temporary_root;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    return remove(path);
}

static void remove_temporary_root(void)
{
    nftw(temporary_root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *temporary_folder(void)
{
    if (!temporary_root) {
        temporary_root = mkdtemp(text("%s", build_path("tests/scratch-XXXXXX")));
        ck_assert_ptr_nonnull(temporary_root);
        atexit(remove_temporary_root);
    }
    const char *folder = mkdtemp(text("%s/XXXXXX", temporary_root));
    ck_assert_ptr_nonnull(folder);
    return folder;
}

char *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return NULL;
    /* Files of /proc have no size to ask for. */
    char *contents = NULL;
    size_t used = 0;
    for (size_t capacity = 4096; !contents || (!feof(file) && !ferror(file)); capacity *= 4) {
        char *larger = scratch(capacity + 1);
        contents = contents ? memcpy(larger, contents, used) : larger;
        used += fread(contents + used, 1, capacity - used, file);
    }
    fclose(file);
    if (size)
        *size = used;
    return contents;
}

void write_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wbe");
    ck_assert_msg(file, "cannot write %s", path);
    ck_assert_uint_eq(fwrite(data, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

int run_program(const char *const *arguments, const char **output)
{
    int capture = memfd_create("output", MFD_CLOEXEC);
    fcntl(capture, F_SETFL, O_APPEND);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, capture, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, capture, STDERR_FILENO);

    pid_t child;
    int status = -1;
    if (posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ))
        dprintf(capture, "cannot start %s", arguments[0]);
    else
        waitpid(child, &status, 0);
    posix_spawn_file_actions_destroy(&actions);
    if (output)
        *output = read_file(text("/proc/self/fd/%d", capture), NULL);
    close(capture);
    return status >= 0 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

uint32_t random_below(uint64_t *state, uint32_t bound)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(((*state >> 32) * bound) >> 32);
}
