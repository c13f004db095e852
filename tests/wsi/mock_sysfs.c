/* Preloaded, it describes the mock vendor's two device files as GPUs on the PCI bus. */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *path, *text;
} files[] = {
    {"/sys/dev/char/1:3/device/uevent",
     "DRIVER=radeon\nPCI_CLASS=30000\nPCI_ID=1002:6898\nPCI_SUBSYS_ID=10DE:0DC4\n"
     "PCI_SLOT_NAME=0000:01:00.0\n"},
    {"/sys/dev/char/1:5/device/uevent",
     "DRIVER=nouveau\nPCI_CLASS=30000\nPCI_ID=10DE:0DC4\nPCI_SUBSYS_ID=1043:8366\n"
     "PCI_SLOT_NAME=0000:0a:00.0\n"},
};

/* It is fopen64 too, in a build with large files. */
__attribute__((visibility("default"))) FILE *fopen(const char *path, const char *mode)
{
    for (size_t i = 0; i < sizeof(files) / sizeof(files[0]); i++) {
        if (!strcmp(path, files[i].path))
            return fmemopen((void *)files[i].text, strlen(files[i].text), "r");
    }
    return ((__typeof__(&fopen))dlsym(RTLD_NEXT, "fopen64"))(path, mode);
}
