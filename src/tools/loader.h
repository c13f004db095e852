/* Telling the Vulkan loader which drivers to use, through the environment. */
#pragma once

#define LOADER_VARIABLE_COUNT 5

struct loader_choice {
    char *values[LOADER_VARIABLE_COUNT];
};

/* Leaves only the drivers of these manifests, separated by colons. `before` may be NULL. */
void loader_choose(const char *manifests, struct loader_choice *before);
void loader_restore(struct loader_choice *choice);
