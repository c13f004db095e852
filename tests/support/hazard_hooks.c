/* Feeds the driver's GL calls, and the test's Vulkan barriers, to the rules of hazards.h. */
#include <epoxy/egl.h>

#include "support/hazards.h"
#include "support/test.h"

#define BARRIER_LABEL "(a barrier)"
#define SUBPASS_LABEL "(a subpass)"

/* The names are literals, so their addresses tell them apart. */
void (*find_gl_function(const char *name))(void)
{
    static _Thread_local struct {
        const char *name;
        void (*function)(void);
    } known[251];
    const size_t slot = (uintptr_t)name % ARRAY_SIZE(known);
    if (known[slot].name != name)
        known[slot].function = eglGetProcAddress(name);
    known[slot].name = name;
    return known[slot].function;
}

static GLuint bound(GLenum binding)
{
    GLint name = 0;
    glGetIntegerv(binding, &name);
    return (GLuint)name;
}

/* Where a size is not at hand, the first byte stands for the range. */
static void check_bound(GLenum binding, const void *offset, GLbitfield bit, const char *what)
{
    check_access(buffer_region(bound(binding), (intptr_t)offset, 1), bit, what);
}

static void check_indexed_draw(const void *indices)
{
    check_bound(GL_ELEMENT_ARRAY_BUFFER_BINDING, indices, GL_ELEMENT_ARRAY_BARRIER_BIT,
                "an index fetch");
    check_program_run(true);
}

static void check_indirect_draw(const void *commands, GLintptr count)
{
    check_bound(GL_DRAW_INDIRECT_BUFFER_BINDING, commands, GL_COMMAND_BARRIER_BIT,
                "an indirect draw");
    if (count >= 0)
        check_bound(GL_PARAMETER_BUFFER_BINDING, (void *)count, GL_COMMAND_BARRIER_BIT,
                    "a draw count");
    check_program_run(true);
}

static void check_buffer(GLuint buffer, GLintptr offset, GLsizeiptr size)
{
    check_access(buffer_region(buffer, offset, size), GL_BUFFER_UPDATE_BARRIER_BIT,
                 "a buffer transfer");
}

/* These go through the CPU on real drivers, which stall on a mapped buffer or do not wait at all.
 */
static void check_cpu_write(GLuint buffer, GLintptr offset, GLsizeiptr size)
{
    GLint is_mapped = GL_FALSE;
    glGetNamedBufferParameteriv(buffer, GL_BUFFER_MAPPED, &is_mapped);
    const char *quirks = getenv("VKONGL_QUIRKS");
    if (is_mapped && quirks && strstr(quirks, "buffer_writes_use_the_cpu"))
        fprintf(stderr, "hazard: the CPU writes to a mapped buffer\n");
    check_buffer(buffer, offset, size);
}

static void check_texture(GLuint texture, GLint level)
{
    check_access(texture_region(texture, level), GL_TEXTURE_UPDATE_BARRIER_BIT,
                 "a texture transfer");
}

static void check_pixels(GLuint texture, GLint level, GLenum binding, const void *pixels)
{
    check_texture(texture, level);
    check_bound(binding, pixels, GL_PIXEL_BUFFER_BARRIER_BIT, "a pixel transfer");
}

static void note_texture_view(GLuint view, GLuint texture, GLuint level, GLuint levels,
                              GLuint layer, GLuint layers)
{
    struct region region = texture_region(texture, (GLint)level);
    region.end = region.start + levels;
    region.first_layer += layer;
    region.layer_end = region.first_layer + layers;
    note_view(view, region);
}

static void forget_objects(bool is_texture, GLsizei count, const GLuint *names)
{
    for (GLsizei i = 0; i < count; i++)
        forget_object(is_texture, names[i]);
}

static void note_units(GLuint first, GLsizei count, const GLuint *textures)
{
    for (GLsizei i = 0; i < count; i++)
        note_texture_unit(first + (GLuint)i, textures ? textures[i] : 0);
}

#define CLEAR_BOUND note_framebuffer_write(bound(GL_DRAW_FRAMEBUFFER_BINDING), "a clear")
#define UNPACK(t, l, p) check_pixels(t, l, GL_PIXEL_UNPACK_BUFFER_BINDING, p)
#define PACK(t, l, p) check_pixels(t, l, GL_PIXEL_PACK_BUFFER_BINDING, p)

/* HOOK(GL's function, its parameters, its arguments, what follows the call) */
/* clang-format off */
#define GL_HOOKS(HOOK) \
    HOOK(MemoryBarrier, (GLbitfield b), (b), note_memory_barrier(b)) \
    HOOK(TextureBarrier, (void), (), note_texture_barrier()) \
    HOOK(TextureBarrierNV, (void), (), note_texture_barrier()) \
    HOOK(Finish, (void), (), note_texture_barrier()) \
    HOOK(LinkProgram, (GLuint p), (p), note_linked_program(p)) \
    HOOK(ProgramBinary, (GLuint p, GLenum f, const void *b, GLsizei n), (p, f, b, n), \
         note_linked_program(p)) \
    HOOK(DeleteBuffers, (GLsizei n, const GLuint *b), (n, b), forget_objects(false, n, b)) \
    HOOK(DeleteTextures, (GLsizei n, const GLuint *x), (n, x), forget_objects(true, n, x)) \
    HOOK(NamedBufferData, (GLuint b, GLsizeiptr n, const void *d, GLenum u), (b, n, d, u), \
         forget_object(false, b)) \
    HOOK(TextureView, (GLuint v, GLenum k, GLuint x, GLenum f, GLuint l, GLuint ln, GLuint y, \
                       GLuint yn), \
         (v, k, x, f, l, ln, y, yn), note_texture_view(v, x, l, ln, y, yn)) \
    HOOK(TextureBuffer, (GLuint x, GLenum f, GLuint b), (x, f, b), \
         note_view(x, buffer_region(b, 0, 0))) \
    HOOK(TextureBufferRange, (GLuint x, GLenum f, GLuint b, GLintptr o, GLsizeiptr n), \
         (x, f, b, o, n), note_view(x, buffer_region(b, o, n))) \
    HOOK(BindTextures, (GLuint u, GLsizei n, const GLuint *x), (u, n, x), note_units(u, n, x)) \
    HOOK(BindTextureUnit, (GLuint u, GLuint x), (u, x), note_texture_unit(u, x)) \
    HOOK(DrawArrays, (GLenum m, GLint f, GLsizei n), (m, f, n), check_program_run(true)) \
    HOOK(MultiDrawArrays, (GLenum m, const GLint *f, const GLsizei *n, GLsizei c), (m, f, n, c), \
         check_program_run(true)) \
    HOOK(DrawArraysInstancedBaseInstance, (GLenum m, GLint f, GLsizei n, GLsizei c, GLuint b), \
         (m, f, n, c, b), check_program_run(true)) \
    HOOK(DrawElementsBaseVertex, (GLenum m, GLsizei n, GLenum k, const void *i, GLint v), \
         (m, n, k, i, v), check_indexed_draw(i)) \
    HOOK(MultiDrawElementsBaseVertex, \
         (GLenum m, const GLsizei *n, GLenum k, const void *const *i, GLsizei c, const GLint *v), \
         (m, n, k, i, c, v), check_indexed_draw(*i)) \
    HOOK(DrawElementsInstancedBaseVertexBaseInstance, \
         (GLenum m, GLsizei n, GLenum k, const void *i, GLsizei c, GLint v, GLuint b), \
         (m, n, k, i, c, v, b), check_indexed_draw(i)) \
    HOOK(MultiDrawArraysIndirect, (GLenum m, const void *o, GLsizei n, GLsizei s), (m, o, n, s), \
         check_indirect_draw(o, -1)) \
    HOOK(MultiDrawElementsIndirect, (GLenum m, GLenum k, const void *o, GLsizei n, GLsizei s), \
         (m, k, o, n, s), check_indirect_draw(o, -1)) \
    HOOK(MultiDrawArraysIndirectCountARB, \
         (GLenum m, const void *o, GLintptr c, GLsizei n, GLsizei s), (m, o, c, n, s), \
         check_indirect_draw(o, c)) \
    HOOK(MultiDrawElementsIndirectCountARB, \
         (GLenum m, GLenum k, const void *o, GLintptr c, GLsizei n, GLsizei s), \
         (m, k, o, c, n, s), check_indirect_draw(o, c)) \
    HOOK(DispatchCompute, (GLuint x, GLuint y, GLuint z), (x, y, z), check_program_run(false)) \
    HOOK(DispatchComputeIndirect, (GLintptr o), (o), \
         check_bound(GL_DISPATCH_INDIRECT_BUFFER_BINDING, (void *)o, GL_COMMAND_BARRIER_BIT, \
                     "an indirect dispatch"); \
         check_program_run(false)) \
    HOOK(BindBufferRange, (GLenum k, GLuint i, GLuint b, GLintptr o, GLsizeiptr n), \
         (k, i, b, o, n), \
         check_access(buffer_region(k == GL_TRANSFORM_FEEDBACK_BUFFER ? b : 0, o, n), \
                      GL_TRANSFORM_FEEDBACK_BARRIER_BIT, "a capture")) \
    HOOK(ClearBufferfv, (GLenum k, GLint i, const GLfloat *v), (k, i, v), CLEAR_BOUND) \
    HOOK(ClearBufferiv, (GLenum k, GLint i, const GLint *v), (k, i, v), CLEAR_BOUND) \
    HOOK(ClearBufferuiv, (GLenum k, GLint i, const GLuint *v), (k, i, v), CLEAR_BOUND) \
    HOOK(ClearBufferfi, (GLenum k, GLint i, GLfloat d, GLint s), (k, i, d, s), CLEAR_BOUND) \
    HOOK(BlitNamedFramebuffer, (GLuint r, GLuint w, GLint a, GLint b, GLint c, GLint d, GLint e, \
                                GLint f, GLint g, GLint h, GLbitfield m, GLenum k), \
         (r, w, a, b, c, d, e, f, g, h, m, k), \
         note_framebuffer_write(r, "a blit"); note_framebuffer_write(w, "a blit")) \
    HOOK(CopyNamedBufferSubData, (GLuint r, GLuint w, GLintptr ro, GLintptr wo, GLsizeiptr n), \
         (r, w, ro, wo, n), check_buffer(r, ro, n); check_buffer(w, wo, n)) \
    HOOK(GetNamedBufferSubData, (GLuint b, GLintptr o, GLsizeiptr n, void *d), (b, o, n, d), \
         check_buffer(b, o, n)) \
    HOOK(NamedBufferSubData, (GLuint b, GLintptr o, GLsizeiptr n, const void *d), (b, o, n, d), \
         check_cpu_write(b, o, n)) \
    HOOK(ClearNamedBufferSubData, \
         (GLuint b, GLenum i, GLintptr o, GLsizeiptr n, GLenum f, GLenum k, const void *d), \
         (b, i, o, n, f, k, d), check_cpu_write(b, o, n)) \
    HOOK(GetQueryBufferObjectuiv, (GLuint q, GLuint b, GLenum k, GLintptr o), (q, b, k, o), \
         check_buffer(b, o, 4)) \
    HOOK(GetQueryBufferObjectui64v, (GLuint q, GLuint b, GLenum k, GLintptr o), (q, b, k, o), \
         check_buffer(b, o, 8)) \
    HOOK(CopyImageSubData, (GLuint r, GLenum rk, GLint rl, GLint a, GLint b, GLint c, GLuint w, \
                            GLenum wk, GLint wl, GLint d, GLint e, GLint f, GLsizei g, GLsizei h, \
                            GLsizei i), \
         (r, rk, rl, a, b, c, w, wk, wl, d, e, f, g, h, i), \
         check_texture(r, rl); check_texture(w, wl)) \
    HOOK(ClearTexSubImage, (GLuint x, GLint l, GLint a, GLint b, GLint c, GLsizei w, GLsizei h, \
                            GLsizei d, GLenum f, GLenum k, const void *p), \
         (x, l, a, b, c, w, h, d, f, k, p), check_texture(x, l)) \
    HOOK(TextureSubImage1D, \
         (GLuint x, GLint l, GLint a, GLsizei w, GLenum f, GLenum k, const void *p), \
         (x, l, a, w, f, k, p), UNPACK(x, l, p)) \
    HOOK(TextureSubImage2D, (GLuint x, GLint l, GLint a, GLint b, GLsizei w, GLsizei h, GLenum f, \
                             GLenum k, const void *p), \
         (x, l, a, b, w, h, f, k, p), UNPACK(x, l, p)) \
    HOOK(TextureSubImage3D, (GLuint x, GLint l, GLint a, GLint b, GLint c, GLsizei w, GLsizei h, \
                             GLsizei d, GLenum f, GLenum k, const void *p), \
         (x, l, a, b, c, w, h, d, f, k, p), UNPACK(x, l, p)) \
    HOOK(CompressedTextureSubImage2D, (GLuint x, GLint l, GLint a, GLint b, GLsizei w, GLsizei h, \
                                       GLenum f, GLsizei n, const void *p), \
         (x, l, a, b, w, h, f, n, p), UNPACK(x, l, p)) \
    HOOK(CompressedTextureSubImage3D, (GLuint x, GLint l, GLint a, GLint b, GLint c, GLsizei w, \
                                       GLsizei h, GLsizei d, GLenum f, GLsizei n, const void *p), \
         (x, l, a, b, c, w, h, d, f, n, p), UNPACK(x, l, p)) \
    HOOK(GetTextureSubImage, (GLuint x, GLint l, GLint a, GLint b, GLint c, GLsizei w, GLsizei h, \
                              GLsizei d, GLenum f, GLenum k, GLsizei n, void *p), \
         (x, l, a, b, c, w, h, d, f, k, n, p), PACK(x, l, p)) \
    HOOK(GetTextureImage, (GLuint x, GLint l, GLenum f, GLenum k, GLsizei n, void *p), \
         (x, l, f, k, n, p), PACK(x, l, p)) \
    HOOK(GetCompressedTextureSubImage, (GLuint x, GLint l, GLint a, GLint b, GLint c, GLsizei w, \
                                        GLsizei h, GLsizei d, GLsizei n, void *p), \
         (x, l, a, b, c, w, h, d, n, p), PACK(x, l, p))
/* clang-format on */

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define DEFINE_GL_HOOK(name, parameters, arguments, after)                                         \
    static void hook_##name parameters                                                             \
    {                                                                                              \
        REAL_GL_NAMED(epoxy_gl##name, "gl" #name) arguments;                                       \
        after;                                                                                     \
    }
GL_HOOKS(DEFINE_GL_HOOK)

static GLsync hook_fence(GLenum condition, GLbitfield flags)
{
    check_mapped_buffers();
    /* What follows is another submission, which the program may have ordered after this one. */
    note_vulkan_barrier(false);
    return REAL_GL(glFenceSync)(condition, flags);
}

static void hook_label(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                       const GLchar *label)
{
    if (!strcmp(label, BARRIER_LABEL) || !strcmp(label, SUBPASS_LABEL))
        note_vulkan_barrier(!strcmp(label, SUBPASS_LABEL));
    else
        REAL_GL(glDebugMessageInsert)(source, type, id, severity, length, label);
}

void hook_gl_calls(void)
{
#define INSTALL_GL_HOOK(name, parameters, arguments, after) epoxy_gl##name = hook_##name;
    GL_HOOKS(INSTALL_GL_HOOK)
    epoxy_glFenceSync = hook_fence;
    epoxy_glDebugMessageInsert = hook_label;
}

static void mark(VkCommandBuffer cmd, const char *label)
{
    if (label)
        vkCmdInsertDebugUtilsLabelEXT(cmd, INFO(DebugUtilsLabelEXT, .pLabelName = label));
}

/* A subpass of secondary command buffers may hold no other command. */
#define IF_INLINE(contents) ((contents) == VK_SUBPASS_CONTENTS_INLINE ? SUBPASS_LABEL : NULL)

/* clang-format off */
#define VULKAN_HOOKS(HOOK) \
    HOOK(vkCmdPipelineBarrier, \
         (VkCommandBuffer c, VkPipelineStageFlags s, VkPipelineStageFlags d, VkDependencyFlags f, \
          uint32_t mn, const VkMemoryBarrier *m, uint32_t bn, const VkBufferMemoryBarrier *b, \
          uint32_t in, const VkImageMemoryBarrier *i), \
         (c, s, d, f, mn, m, bn, b, in, i), mn + bn + in ? BARRIER_LABEL : NULL) \
    HOOK(vkCmdPipelineBarrier2KHR, (VkCommandBuffer c, const VkDependencyInfo *i), (c, i), \
         BARRIER_LABEL) \
    HOOK(vkCmdWaitEvents, \
         (VkCommandBuffer c, uint32_t n, const VkEvent *e, VkPipelineStageFlags s, \
          VkPipelineStageFlags d, uint32_t mn, const VkMemoryBarrier *m, uint32_t bn, \
          const VkBufferMemoryBarrier *b, uint32_t in, const VkImageMemoryBarrier *i), \
         (c, n, e, s, d, mn, m, bn, b, in, i), mn + bn + in ? BARRIER_LABEL : NULL) \
    HOOK(vkCmdWaitEvents2KHR, \
         (VkCommandBuffer c, uint32_t n, const VkEvent *e, const VkDependencyInfo *i), \
         (c, n, e, i), BARRIER_LABEL) \
    HOOK(vkCmdBeginRenderPass, \
         (VkCommandBuffer c, const VkRenderPassBeginInfo *i, VkSubpassContents k), (c, i, k), \
         IF_INLINE(k)) \
    HOOK(vkCmdBeginRenderPass2, \
         (VkCommandBuffer c, const VkRenderPassBeginInfo *i, const VkSubpassBeginInfo *b), \
         (c, i, b), IF_INLINE(b->contents)) \
    HOOK(vkCmdNextSubpass, (VkCommandBuffer c, VkSubpassContents k), (c, k), IF_INLINE(k)) \
    HOOK(vkCmdNextSubpass2, \
         (VkCommandBuffer c, const VkSubpassBeginInfo *b, const VkSubpassEndInfo *e), (c, b, e), \
         IF_INLINE(b->contents))
/* clang-format on */

#define DEFINE_VULKAN_HOOK(name, parameters, arguments, label)                                     \
    static PFN_##name real_##name;                                                                 \
    static void hook_##name parameters                                                             \
    {                                                                                              \
        real_##name arguments;                                                                     \
        mark(c, label);                                                                            \
    }
VULKAN_HOOKS(DEFINE_VULKAN_HOOK)
/* NOLINTEND(bugprone-macro-parentheses) */

void hook_vulkan_barriers(void)
{
#define INSTALL_VULKAN_HOOK(name, parameters, arguments, label)                                    \
    real_##name = name;                                                                            \
    (name) = (name) ? hook_##name : NULL;
    VULKAN_HOOKS(INSTALL_VULKAN_HOOK)
}
