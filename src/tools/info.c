#include "tools/info.h"

#include <stdio.h>

#include "util/quirks.h"

static const char *binding_path(const struct physical_device *physical,
                                const struct settings *settings)
{
    if (!physical->bindless)
        return "GL slots";
    return settings->bindless == BINDLESS_ALWAYS
               ? "bindless handles"
               : "GL slots, and bindless handles for what they cannot carry";
}

static void print_quirks(uint64_t quirks)
{
    const char *separator = "";
    printf("Quirks:       %s", quirks ? "" : "none");
    for (uint32_t quirk = 0; quirk < QUIRK_COUNT; quirk++) {
        if (quirks >> quirk & 1) {
            printf("%s%s", separator, quirk_table[quirk].name);
            separator = ",";
        }
    }
    putchar('\n');
}

void info_print_summary(const struct physical_device *physical, const struct settings *settings)
{
    const struct gl_caps *caps = &physical->caps;
    printf("GL renderer:  %s\n", caps->renderer);
    printf("GL version:   %s\n", caps->version_text);
    printf("EGL platform: %s\n", caps->platform == PLATFORM_X11 ? "X11" : "headless");
    printf("Vulkan:       1.%u\n", VK_API_VERSION_MINOR(physical->properties.apiVersion));
    printf("Binding path: %s\n", binding_path(physical, settings));
    printf("Host memory:  %s\n",
           GL_HAS(caps, ARB_buffer_storage) ? "mapped persistently" : "a shadow copy");
    print_quirks(caps->quirks);
}

static void print_withheld(const char *name, const char *reason)
{
    printf("Withheld:     %s: %s\n", name, reason);
}

void info_print_withheld(struct physical_device *physical)
{
    physical_device_choose_offers(physical, print_withheld);
}
