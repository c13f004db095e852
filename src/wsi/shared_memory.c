#include "wsi/shared_memory.h"

#include <sys/mman.h>
#include <unistd.h>

int shared_memory_create(size_t size_bytes, void **pixels)
{
    int file = memfd_create("vkongl-frame", MFD_CLOEXEC);
    if (file < 0)
        return -1;
    void *mapping = ftruncate(file, (off_t)size_bytes)
                        ? MAP_FAILED
                        : mmap(NULL, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapping == MAP_FAILED) {
        close(file);
        return -1;
    }
    *pixels = mapping;
    return file;
}
