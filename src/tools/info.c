#include "tools/info.h"

#include <stdio.h>

#include "gl/host/probe.h"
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
    printf("EGL platform: %s\n", egl_platform_name(caps->origin.platform));
    printf("Vulkan:       1.%u\n", VK_API_VERSION_MINOR(physical->properties.apiVersion));
    printf("Binding path: %s\n", binding_path(physical, settings));
    printf("Host memory:  %s\n",
           GL_HAS(caps, ARB_buffer_storage) ? "mapped persistently" : "a shadow copy");
    print_quirks(caps->quirks);
}

void info_print_gpus(const struct physical_device *physical)
{
    const struct gpu_names gpus = gl_caps_list_gpus();
    for (int32_t gpu = 0; gpu < gpus.count; gpu++)
        printf("GPU %d:        %s%s\n", gpu,
               *gpus.renderers[gpu] ? gpus.renderers[gpu] : "no usable OpenGL",
               gpu == physical->caps.origin.gpu ? " (in use)" : "");
    puts("GPU choice:   set " GPU_VARIABLE " to a number or a part of a name, or set DRI_PRIME");
}

static void print_withheld(const char *name, const char *reason)
{
    printf("Withheld:     %s: %s\n", name, reason);
}

void info_print_withheld(struct physical_device *physical)
{
    physical_device_choose_offers(physical, print_withheld);
}
