/* What the driver tells about a pipeline's shaders and bindings. */
#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "descriptor/probe.h"

TEST(debug, dump_replaces_a_link_and_spares_its_target, .vkongl_only = true,
     .environment = "VKONGL_DEBUG=shaders")
{
    const char *folder = temporary_folder(), *target = text("%s/target", folder);
    setenv("VKONGL_DUMP_DIR", folder, true);
    DESTROY(compute_pipeline(VK_NULL_HANDLE, "void main() {}"));
    submit();
    glob_t dumps;
    EXPECT_EQ(glob(text("%s/*.glsl", folder), 0, NULL, &dumps), 0);
    const char *dump = text("%s", dumps.gl_pathv[0]);
    globfree(&dumps);
    write_file(target, "kept", 4);
    EXPECT(!unlink(dump) && !symlink(target, dump));

    /* Its link waits behind the destruction, so the next one finds no program to share. */
    compute_pipeline(VK_NULL_HANDLE, "void main() { barrier(); }");
    compute_pipeline(VK_NULL_HANDLE, "void main() {}");
    EXPECT(!strcmp(read_file(target, NULL), "kept"));
    EXPECT(strstr(read_file(dump, NULL), "#version"));
}
