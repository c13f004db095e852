#include "tools/loader.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The first is for old loaders. The last three could add to the list, or filter us out. */
static const struct {
    const char *name;
    bool lists_drivers;
} variables[LOADER_VARIABLE_COUNT] = {
    {"VK_ICD_FILENAMES", true},           {"VK_DRIVER_FILES", true},
    {"VK_ADD_DRIVER_FILES", false},       {"VK_LOADER_DRIVERS_SELECT", false},
    {"VK_LOADER_DRIVERS_DISABLE", false},
};

static void set_variable(const char *name, const char *value)
{
    if (value)
        setenv(name, value, true);
    else
        unsetenv(name);
}

void loader_choose(const char *manifests, struct loader_choice *before)
{
    for (size_t i = 0; i < LOADER_VARIABLE_COUNT; i++) {
        const char *value = getenv(variables[i].name);
        if (before)
            before->values[i] = value ? strdup(value) : NULL;
        set_variable(variables[i].name, variables[i].lists_drivers ? manifests : NULL);
    }
}

void loader_restore(struct loader_choice *choice)
{
    for (size_t i = 0; i < LOADER_VARIABLE_COUNT; i++) {
        set_variable(variables[i].name, choice->values[i]);
        free(choice->values[i]);
    }
}
