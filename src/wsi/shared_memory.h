/* Pixels that a display server maps too. */
#pragma once

#include <stddef.h>

/* Returns a file for the server, which the caller closes, or -1. munmap() frees the pixels. */
int shared_memory_create(size_t size_bytes, void **pixels);
