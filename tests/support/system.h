/* Text, files and other programs. What these return lives until the test ends. */
#pragma once

#include "util/macros.h"

/* Zeroed. */
void *scratch(size_t size);
char *text(const char *format, ...) PRINTF_LIKE(1);
size_t count_occurrences(const char *string, const char *part);
bool starts_with(const char *string, const char *prefix);

/* A path below the build folder. */
const char *build_path(const char *relative);
/* An empty folder, removed when the test passes. */
const char *temporary_folder(void);

/* Returns NULL if the file cannot be read. A zero follows the contents. `size` may be NULL. */
char *read_file(const char *path, size_t *size);
void write_file(const char *path, const void *data, size_t size);

/* Returns the exit status, or -1. `output`, unless NULL, gets the program's stdout and stderr. */
int run_program(const char *const *arguments, const char **output);
#define RUN_PROGRAM(output, ...) run_program((const char *[]){__VA_ARGS__, NULL}, output)

/* A seeded generator, so that a failure can be repeated. */
uint32_t random_below(uint64_t *state, uint32_t bound);
