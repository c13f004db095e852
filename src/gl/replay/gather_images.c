#include "gl/replay/gather_images.h"
#include "gl/replay/params.h"
#include "gl/resource/link.h"

#include <stdio.h>

#include "shaders/gather_image_comp.h"

struct image_program {
    uint32_t format, dim;
    GLuint name;
};

static void measure(const struct resolved_image *image, enum slot_dim dim, uint32_t bounds[4])
{
    const uint32_t *size = image->size_words;
    if (dim == DIM_BUFFER) {
        memcpy(bounds, (uint32_t[]){size[0], 1, 1, 1}, sizeof(uint32_t[4]));
        return;
    }
    bounds[0] = size[0] & UINT16_MAX;
    bounds[1] = size[0] >> 16;
    bounds[2] = (size[1] & UINT16_MAX) * (dim == DIM_CUBE_ARRAY ? CUBE_FACES : 1);
    bounds[3] = size[1] >> 24;
}

static struct gathered_image *find_or_add(struct gl_gather *gather, struct gathered_image wanted)
{
    struct gathered_image *images = gather->images.items;
    for (size_t i = 0; i < gather->images.count; i++) {
        if (images[i].texture == wanted.texture && images[i].texel_words == wanted.texel_words)
            return &images[i];
    }
    struct gathered_image *added = ARRAY_ADD(&gather->images, struct gathered_image);
    if (!added)
        return NULL;
    *added = wanted;
    added->words[GATHERED_WORD_FIRST] = (uint32_t)(gather->image_bytes / sizeof(uint32_t));
    const uint32_t *bounds = &wanted.words[GATHERED_WORD_BOUNDS];
    gather->image_bytes += sizeof(uint32_t) * (uint64_t)wanted.texel_words * bounds[0] * bounds[1] *
                           bounds[2] * bounds[3];
    return added;
}

void replay_note_image(struct gl_replay *replay, const struct shader_slot *slot,
                       const struct resolved_image *image)
{
    struct gathered_image wanted = {
        image->texture,      image->format, slot->dim == DIM_BUFFER ? DIM_BUFFER : image->dim,
        slot->element_count, {0},           false};
    struct gathered_image *placed = &wanted;
    if (image->texture) {
        measure(image, wanted.dim, &wanted.words[GATHERED_WORD_BOUNDS]);
        placed = find_or_add(&replay->detours.gather, wanted);
    }
    if (!placed) {
        gl_context_lose(replay->context, "out of host memory");
        return;
    }
    placed->is_written |= slot->written;
    replay_set_params(replay, slot->index, placed->words, sizeof(placed->words));
}

/* GLSL's qualifier is GL's name in lower case. */
static void name_format(GLenum format, char name[16])
{
#define NAMED(format)                                                                              \
    {                                                                                              \
        GL_##format, #format                                                                       \
    }
#define EACH_WIDTH(bits) NAMED(R##bits), NAMED(RG##bits), NAMED(RGBA##bits)
    static const struct {
        GLenum format;
        const char *name;
    } formats[] = {
        EACH_WIDTH(8),         EACH_WIDTH(8_SNORM),  EACH_WIDTH(8UI),   EACH_WIDTH(8I),
        EACH_WIDTH(16),        EACH_WIDTH(16_SNORM), EACH_WIDTH(16UI),  EACH_WIDTH(16I),
        EACH_WIDTH(16F),       EACH_WIDTH(32UI),     EACH_WIDTH(32I),   EACH_WIDTH(32F),
        NAMED(R11F_G11F_B10F), NAMED(RGB10_A2),      NAMED(RGB10_A2UI),
    };
#undef EACH_WIDTH
#undef NAMED
    size_t row = 0;
    while (row + 1 < ARRAY_SIZE(formats) && formats[row].format != format)
        row++;
    /* By hand, since the program's locale may have other rules. */
    for (const char *letter = formats[row].name; *letter; letter++)
        *name++ = (char)(*letter >= 'A' && *letter <= 'Z' ? *letter - 'A' + 'a' : *letter);
    *name = 0;
}

static GLuint link_program(const struct gathered_image *image)
{
    static const struct {
        const char *type, *operands;
    } dims[DIM_COUNT] = {
        [DIM_1D] = {"1D", "at.x"},
        [DIM_2D] = {"2D", "at.xy"},
        [DIM_3D] = {"3D", "at.xyz"},
        [DIM_CUBE] = {"Cube", "at.xyz"},
        [DIM_1D_ARRAY] = {"1DArray", "at.xy"},
        [DIM_2D_ARRAY] = {"2DArray", "at.xyz"},
        [DIM_CUBE_ARRAY] = {"CubeArray", "at.xyz"},
        [DIM_2D_MULTISAMPLE] = {"2DMS", "at.xy, at.w"},
        [DIM_2D_MULTISAMPLE_ARRAY] = {"2DMSArray", "at.xyz, at.w"},
        [DIM_BUFFER] = {"Buffer", "at.x"},
    };
    char format[16], source[sizeof(gather_image_comp) + 192];
    name_format(image->format, format);
    const char *kind = strstr(format, "ui") ? "u" : strchr(format, 'i') ? "i" : "";
    snprintf(source, sizeof(source),
             "#version 430\n#define FORMAT %s\n#define IMAGE %simage%s\n#define TEXEL %s%s\n"
             "#define AT %s%s",
             format, kind, dims[image->dim].type, kind, *kind ? "vec4" : "uintBitsToFloat",
             dims[image->dim].operands, strchr(gather_image_comp, '\n'));
    return gl_link((const char *[STAGE_COUNT]){[STAGE_COMPUTE] = source}, NULL);
}

static GLuint program_for(struct gl_gather *gather, const struct gathered_image *image)
{
    const struct image_program *known = gather->image_programs.items;
    for (size_t i = 0; i < gather->image_programs.count; i++) {
        if (known[i].format == image->format && known[i].dim == image->dim)
            return known[i].name;
    }
    struct image_program *added = ARRAY_ADD(&gather->image_programs, struct image_program);
    if (added)
        *added = (struct image_program){image->format, image->dim, link_program(image)};
    return added ? added->name : 0;
}

static bool copy_images(struct gl_replay *replay, bool go_back)
{
    struct gl_gather *gather = &replay->detours.gather;
    const GLsizeiptr size = (GLsizeiptr)gather->image_bytes;
    gl_context_borrow(replay->context);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, gather->scratch, 0, size);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 1, go_back ? gather->snapshot : gather->scratch, 0,
                      size);

    bool any_is_written = false;
    const struct gathered_image *images = gather->images.items;
    for (const struct gathered_image *image = images; image < images + gather->images.count;
         image++) {
        any_is_written |= image->is_written;
        if (go_back && !image->is_written)
            continue;
        const GLuint program = program_for(gather, image);
        if (!program) {
            gl_context_lose(replay->context, "a storage image cannot be gathered");
            break;
        }
        const uint32_t *bounds = &image->words[GATHERED_WORD_BOUNDS];
        glUseProgram(program);
        glBindImageTexture(0, image->texture, 0, GL_TRUE, 0, go_back ? GL_WRITE_ONLY : GL_READ_ONLY,
                           image->format);
        glUniform4uiv(0, 1, bounds);
        glUniform3ui(1, image->words[GATHERED_WORD_FIRST], image->texel_words, go_back);
        glDispatchCompute(OWN_GROUP_COUNT((uint64_t)bounds[0] * bounds[1] * bounds[2] * bounds[3]),
                          1, 1);
    }
    return any_is_written;
}

bool replay_copy_images_in(struct gl_replay *replay)
{
    const bool any_is_written = copy_images(replay, false);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT |
                    GL_BUFFER_UPDATE_BARRIER_BIT);
    return any_is_written;
}

void replay_copy_images_back(struct gl_replay *replay)
{
    copy_images(replay, true);
}
