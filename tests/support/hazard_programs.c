/* What a draw or a dispatch reads and writes, by GL's own account of its program and its state. */
#include <pthread.h>

#include "support/hazards.h"
#include "support/test.h"

#define MAX_PROGRAMS 4096
#define MAX_RESOURCES 256
#define MAX_UNITS 256
#define MAX_ATTACHMENTS 10

enum resource_kind {
    UNIFORM_BLOCK,
    STORAGE_BLOCK,
    TEXTURE_UNIT,
    IMAGE_UNIT,
};

struct resource {
    enum resource_kind kind;
    GLuint index;
    bool is_written;
};

struct program {
    uint32_t count;
    struct resource resources[MAX_RESOURCES];
};

/* Any thread may link. A program from a binary has no source, and is not followed. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct program *programs[MAX_PROGRAMS];
static _Thread_local GLuint unit_textures[MAX_UNITS];

/* GL does not tell whether a resource is read-only, but the line that declares it does. */
static bool is_declared_read_only(GLuint program, const char *name)
{
    GLuint shaders[6];
    GLsizei count = 0;
    const size_t length = strcspn(name, "[");
    bool read_only = true;
    glGetAttachedShaders(program, ARRAY_SIZE(shaders), &count, shaders);
    for (GLsizei i = 0; i < count; i++) {
        GLint size = 0;
        glGetShaderiv(shaders[i], GL_SHADER_SOURCE_LENGTH, &size);
        char *source = malloc((size_t)size), *rest = source;
        glGetShaderSource(shaders[i], size, NULL, source);
        for (char *line; (line = strtok_r(rest, "\n", &rest));) {
            for (char *at = line; starts_with(line, "layout(") && (at = strchr(at, ' '));) {
                if (!strncmp(++at, name, length) && strchr(" [;", at[length]))
                    read_only &= strstr(line, " readonly ") != NULL;
            }
        }
        free(source);
    }
    return read_only;
}

static void add_resource(struct program *found, enum resource_kind kind, GLint index, bool written)
{
    if (found->count < MAX_RESOURCES && index >= 0 && index < MAX_UNITS)
        found->resources[found->count++] = (struct resource){kind, (GLuint)index, written};
}

static bool is_between(GLint type, GLint first, GLint last)
{
    return type >= first && type <= last;
}

static void list_resources(GLuint program, GLenum interface, struct program *found)
{
    GLint count = 0;
    glGetProgramInterfaceiv(program, interface, GL_ACTIVE_RESOURCES, &count);
    for (GLuint i = 0; i < (GLuint)count; i++) {
        char name[128];
        GLint values[3];
        glGetProgramResourceName(program, interface, i, sizeof(name), NULL, name);
        if (interface != GL_UNIFORM) {
            const bool is_storage = interface == GL_SHADER_STORAGE_BLOCK;
            glGetProgramResourceiv(program, interface, i, 1, &(GLenum){GL_BUFFER_BINDING}, 1, NULL,
                                   values);
            add_resource(found, is_storage ? STORAGE_BLOCK : UNIFORM_BLOCK, values[0],
                         is_storage && !is_declared_read_only(program, name));
            continue;
        }
        glGetProgramResourceiv(program, interface, i, 3,
                               (GLenum[]){GL_TYPE, GL_ARRAY_SIZE, GL_LOCATION}, 3, NULL, values);
        const bool is_image =
            is_between(values[0], GL_IMAGE_1D, GL_UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY);
        const bool is_texture =
            is_between(values[0], GL_SAMPLER_1D, GL_SAMPLER_2D_RECT_SHADOW) ||
            is_between(values[0], GL_SAMPLER_1D_ARRAY, GL_SAMPLER_CUBE_SHADOW) ||
            is_between(values[0], GL_INT_SAMPLER_1D, GL_UNSIGNED_INT_SAMPLER_BUFFER) ||
            is_between(values[0], GL_SAMPLER_CUBE_MAP_ARRAY,
                       GL_UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY) ||
            is_between(values[0], GL_SAMPLER_2D_MULTISAMPLE,
                       GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY);
        for (GLint j = 0; (is_image || is_texture) && values[2] >= 0 && j < values[1]; j++) {
            GLint unit[2];
            glGetUniformiv(program, values[2] + j, unit);
            add_resource(found, is_image ? IMAGE_UNIT : TEXTURE_UNIT, unit[0],
                         is_image && !is_declared_read_only(program, name));
        }
    }
}

void note_linked_program(GLuint program)
{
    struct program found = {0};
    GLint shader_count = 0, is_linked = GL_FALSE;
    glGetProgramiv(program, GL_ATTACHED_SHADERS, &shader_count);
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (shader_count && is_linked) {
        list_resources(program, GL_UNIFORM_BLOCK, &found);
        list_resources(program, GL_SHADER_STORAGE_BLOCK, &found);
        list_resources(program, GL_UNIFORM, &found);
    }
    pthread_mutex_lock(&lock);
    struct program **kept = &programs[program % MAX_PROGRAMS];
    if (!*kept)
        *kept = scratch(sizeof(**kept));
    **kept = found;
    pthread_mutex_unlock(&lock);
}

void note_texture_unit(GLuint unit, GLuint texture)
{
    unit_textures[unit % MAX_UNITS] = texture;
}

static GLint indexed(GLenum name, GLuint index)
{
    GLint value = 0;
    glGetIntegeri_v(name, index, &value);
    return value;
}

static struct region region_of(const struct resource *resource)
{
    static const GLenum queries[2][3] = {
        {GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE},
        {GL_SHADER_STORAGE_BUFFER_BINDING, GL_SHADER_STORAGE_BUFFER_START,
         GL_SHADER_STORAGE_BUFFER_SIZE},
    };
    if (resource->kind == TEXTURE_UNIT)
        return texture_region(unit_textures[resource->index], -1);
    if (resource->kind == IMAGE_UNIT)
        return texture_region((GLuint)indexed(GL_IMAGE_BINDING_NAME, resource->index), 0);
    const GLenum *query = queries[resource->kind];
    return buffer_region((GLuint)indexed(query[0], resource->index),
                         indexed(query[1], resource->index), indexed(query[2], resource->index));
}

static uint32_t list_attachments(GLuint framebuffer, struct region regions[MAX_ATTACHMENTS])
{
    uint32_t count = 0;
    for (uint32_t i = 0; framebuffer && i < MAX_ATTACHMENTS; i++) {
        const GLenum point = i < 8    ? GL_COLOR_ATTACHMENT0 + i
                             : i == 8 ? GL_DEPTH_ATTACHMENT
                                      : GL_STENCIL_ATTACHMENT;
        GLint type = GL_NONE, name = 0, level = 0, layer = 0, is_layered = GL_FALSE;
#define GET(what, value)                                                                           \
    glGetNamedFramebufferAttachmentParameteriv(framebuffer, point,                                 \
                                               GL_FRAMEBUFFER_ATTACHMENT_##what, &(value))
        GET(OBJECT_TYPE, type);
        if (type != GL_TEXTURE)
            continue;
        GET(OBJECT_NAME, name);
        GET(TEXTURE_LEVEL, level);
        GET(TEXTURE_LAYER, layer);
        GET(LAYERED, is_layered);
#undef GET
        struct region *region = &regions[count++];
        *region = texture_region((GLuint)name, level);
        if (!is_layered) {
            region->first_layer += layer;
            region->layer_end = region->first_layer + 1;
        }
    }
    return count;
}

void note_framebuffer_write(GLuint framebuffer, const char *what)
{
    struct region attached[MAX_ATTACHMENTS];
    for (uint32_t i = list_attachments(framebuffer, attached); i--;) {
        check_access(attached[i], GL_FRAMEBUFFER_BARRIER_BIT, what);
        note_attachment_write(attached[i]);
    }
}

/* A vertex binding has no size, so its first byte stands for it. */
static void check_vertex_inputs(void)
{
    for (GLuint location = 0; location < 16; location++) {
        GLint is_enabled = GL_FALSE, binding = 0;
        glGetVertexAttribiv(location, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &is_enabled);
        if (!is_enabled)
            continue;
        glGetVertexAttribiv(location, GL_VERTEX_ATTRIB_BINDING, &binding);
        check_access(buffer_region((GLuint)indexed(GL_VERTEX_BINDING_BUFFER, (GLuint)binding),
                                   indexed(GL_VERTEX_BINDING_OFFSET, (GLuint)binding), 1),
                     GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT, "a vertex fetch");
    }
}

void check_program_run(bool is_draw)
{
    static const struct {
        GLbitfield bit;
        const char *what;
    } accesses[] = {
        [UNIFORM_BLOCK] = {GL_UNIFORM_BARRIER_BIT, "a uniform block's read"},
        [STORAGE_BLOCK] = {GL_SHADER_STORAGE_BARRIER_BIT, "a storage block's access"},
        [TEXTURE_UNIT] = {GL_TEXTURE_FETCH_BARRIER_BIT, "a texture fetch"},
        [IMAGE_UNIT] = {GL_SHADER_IMAGE_ACCESS_BARRIER_BIT, "an image's access"},
    };
    GLint name = 0, framebuffer = 0;
    glGetIntegerv(GL_CURRENT_PROGRAM, &name);
    if (is_draw)
        glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    struct region attached[MAX_ATTACHMENTS], written[MAX_RESOURCES];
    const uint32_t attached_count = list_attachments((GLuint)framebuffer, attached);
    uint32_t written_count = 0;

    pthread_mutex_lock(&lock);
    const struct program *program = programs[name % MAX_PROGRAMS];
    for (uint32_t i = 0; program && i < program->count; i++) {
        const struct resource *resource = &program->resources[i];
        const struct region region = region_of(resource);
        check_shader_access(region, accesses[resource->kind].bit, accesses[resource->kind].what);
        for (uint32_t j = 0; j < attached_count; j++)
            check_feedback(region, attached[j]);
        if (resource->is_written)
            written[written_count++] = region;
    }
    pthread_mutex_unlock(&lock);

    if (is_draw)
        check_vertex_inputs();
    note_framebuffer_write((GLuint)framebuffer, "a draw to an attachment");
    while (written_count)
        note_shader_write(written[--written_count]);
}
