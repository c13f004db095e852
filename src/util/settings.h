/* The VKONGL_* environment variables. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan_core.h>

enum debug_flag {
    DEBUG_GL = 1 << 0,
    DEBUG_SHADERS = 1 << 1,
    DEBUG_BINDINGS = 1 << 2,
    DEBUG_STATS = 1 << 3,
    DEBUG_READBACK = 1 << 4,
    DEBUG_HELP = 1 << 5,
    DEBUG_WAIT = 1 << 6,
};

enum bindless_mode {
    BINDLESS_AUTO,
    BINDLESS_ALWAYS,
    BINDLESS_NEVER,
};

enum gl_profile {
    PROFILE_NATIVE,
    PROFILE_R600,
    PROFILE_FERMI,
    PROFILE_SVGA,
};

#define VERSION_AUTO UINT32_MAX

struct settings {
    uint32_t debug;         /* debug_flag bits */
    uint32_t bindless;      /* bindless_mode */
    uint32_t gl_profile;    /* gl_profile */
    uint32_t minor_version; /* of the Vulkan version to report, or VERSION_AUTO */
    bool claims_descriptor_indexing;
    VkConformanceVersion conformance_version; /* that the user claims for us */
    uint64_t quirks_on, quirks_off;           /* a bit for each quirk that is forced */
};

/* Reads the environment, and logs one line for each value that it does not know. */
struct settings settings_read(void);
