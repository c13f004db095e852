#pragma once

#include "util/hash.h"

/* Adds the linker's build id of the library or program that holds an address. */
void hash_add_build_id(struct hash *hash, const void *address);
