/* GL's rules for shader writes, feedback loops and mapped memory, held against the driver's calls.
 *
 * A broken rule prints a line that starts with "hazard:", which fails the test. None of this is in
 * the driver: hazard_hooks.c puts its functions in libepoxy's pointers, and the test's Vulkan
 * barriers reach them as debug labels. Each GL thread has its own state. */
#pragma once

#include <epoxy/gl.h>
#include <stdint.h>

/* GL's own function, past libepoxy's pointer to it. */
#define REAL_GL(name) REAL_GL_NAMED(name, #name)
#define REAL_GL_NAMED(pointer, name) ((__typeof__(pointer))find_gl_function(name))
void (*find_gl_function(const char *name))(void);

void hook_gl_calls(void);
void hook_vulkan_barriers(void);

/* Bytes of a buffer, or levels and layers of a texture that is no view. Name 0 is nothing. */
struct region {
    bool is_texture;
    GLuint name;
    int64_t start, end;
    int64_t first_layer, layer_end;
};

struct region buffer_region(GLuint buffer, int64_t offset, int64_t size);
/* Follows a view to its texture, and a buffer texture to its buffer. Level -1 is all of them. */
struct region texture_region(GLuint texture, GLint level);
void note_view(GLuint view, struct region region);
void forget_object(bool is_texture, GLuint name);

void note_shader_write(struct region region);
void note_attachment_write(struct region region);

/* An access that needs the bit after a shader's write. One by a shader is at fault only if the test
 * had its barrier, since shaders may share a resource by atomics or by keeping to their parts. */
void check_access(struct region region, GLbitfield bit, const char *what);
void check_shader_access(struct region region, GLbitfield bit, const char *what);
void check_feedback(struct region read, struct region attached);
void check_mapped_buffers(void);

void note_memory_barrier(GLbitfield bits);
void note_texture_barrier(void);
void note_vulkan_barrier(bool for_attachments_only);

/* Checks all that a draw or a dispatch with the current state reads, and notes what it writes. */
void check_program_run(bool is_draw);
void note_framebuffer_write(GLuint framebuffer, const char *what);
void note_linked_program(GLuint program);
void note_texture_unit(GLuint unit, GLuint texture);
