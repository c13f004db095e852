/* An immutable GL texture with Vulkan's idea of its shape, and views and attachments of it. */
#pragma once

#include "gl/host/format_table.h"
#include "gl/resource/image.h"
#include "gl/thread/context.h"

struct gl_texture {
    struct gl_image_info info;
    const struct format *format;
    GLenum target;
    GLuint name;
    uint32_t padding; /* how many times the longer side of a volume's face is doubled */
    GLuint raw_view;  /* as unsigned integers; made at first use */
    /* GL has no 3D textures of BC1 to BC5. For one, `name` holds decoded texels, and this holds the
     * blocks: a 2D array for each level. */
    struct gl_texture *slices;
};

/* Here, and in the extents that go with it, z counts array layers as well as slices. */
struct texture_place {
    struct gl_texture *texture;
    uint32_t level;
    VkOffset3D offset;
};

/* A box as GL's texture functions take it, which count the layers of a 1D array in y. */
struct gl_box {
    GLint x, y, z;
    GLsizei width, height, depth;
};

VkResult gl_texture_init(struct gl_context *context, struct gl_texture *texture,
                         const struct gl_image_info *info);
void gl_texture_finish(struct gl_context *context, struct gl_texture *texture);

uint32_t gl_texture_padding(const struct gl_caps *caps, const struct gl_image_info *info);
/* The size of a level as GL has it, with the padding. */
VkExtent3D gl_texture_level_extent(const struct gl_texture *texture, uint32_t level);

extern const GLenum gl_dim_targets[DIM_COUNT];
bool gl_texture_is_array(const struct gl_caps *caps, const struct gl_image_info *info);
GLenum gl_texture_target(VkImageType type, bool is_array, VkSampleCountFlags samples);

/* Whether GL can view the texture in that format, or copy it straight to one of that format. */
bool gl_texture_casts_to(const struct gl_caps *caps, const struct gl_texture *texture,
                         const struct format *format);

/* A view that is complete without a sampler, and reads stencil if that is the only aspect. */
GLuint gl_texture_create_view(const struct gl_texture *texture, GLenum target,
                              const struct format *format, const VkImageSubresourceRange *range);
GLuint gl_texture_create_whole_view(const struct gl_texture *texture, const struct format *format);
void gl_texture_swizzle(GLuint name, const struct format *format, VkComponentMapping components);

/* Attaches the level and the layer of the place. */
void gl_texture_attach(GLuint framebuffer, GLenum attachment, struct texture_place place);

struct gl_box gl_texture_box(struct texture_place place, VkExtent3D extent);

static inline struct texture_place place_moved(struct texture_place place, uint32_t rows,
                                               uint32_t layers)
{
    place.offset.y += (int32_t)rows;
    place.offset.z += (int32_t)layers;
    return place;
}
