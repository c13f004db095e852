/* The probe takes about 0.2 s, which every Vulkan program on the machine would otherwise pay. */
#pragma once

#include "gl/host/caps.h"
#include "util/hash.h"

/* The cache holds good answers for the login, keyed by all that selects the GL driver. */
struct hash probe_cache_key(const char *program, enum gl_platform wanted);
bool probe_cache_load(const struct hash *key, struct gl_caps *caps);
void probe_cache_store(const struct hash *key, const struct gl_caps *caps);

void gl_caps_forget_cached(void); /* for when the real context turns out to differ */
