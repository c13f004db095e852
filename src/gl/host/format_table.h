/* The rows of the format table, for the files in gl/ that handle texels. */
#pragma once

#include <epoxy/gl.h>

#include "gl/host/format.h"

enum format_numeric {
    NUMERIC_UNORM,
    NUMERIC_SNORM,
    NUMERIC_USCALED,
    NUMERIC_SSCALED,
    NUMERIC_UINT,
    NUMERIC_SINT,
    NUMERIC_UFLOAT,
    NUMERIC_SFLOAT,
    NUMERIC_SRGB,
};

enum format_flag {
    FORMAT_ATTACHMENT = 1 << 0, /* if the probe agrees */
    FORMAT_STORAGE = 1 << 1,
    FORMAT_CASTS = 1 << 2, /* GL views and copies it as any format of its size and family */
    FORMAT_TEXEL_BUFFER = 1 << 3,
    FORMAT_VERTEX = 1 << 4,
    FORMAT_SWAPS_RED_BLUE = 1 << 5,
    FORMAT_ALPHA_IN_RED = 1 << 6,
    FORMAT_BLOCKS_IN_3D = 1 << 7,
};

enum block_family {
    FAMILY_UNCOMPRESSED,
    FAMILY_BC1_RGB,
    FAMILY_BC1_RGBA,
    FAMILY_BC2,
    FAMILY_BC3,
    FAMILY_BC4,
    FAMILY_BC5,
    FAMILY_BC6H,
    FAMILY_BC7,
};

struct format {
    VkFormat vk;
    GLenum internal; /* GL_NONE if it has no texture */
    GLenum layout;   /* with the type: Vulkan's bytes, as GL's pixel transfers name them */
    GLenum type;
    uint8_t block_bytes;
    uint8_t numeric;      /* format_numeric */
    uint8_t flags;        /* format_flag bits */
    uint8_t block_family; /* block_family */
    bool is_optional;     /* it needs this gl_extension: */
    uint8_t extension;
    uint8_t decode; /* texel_decode, with the buffer texture that is decoded: */
    GLenum texel_internal;
};

extern const struct format format_table[FORMAT_COUNT];

/* An unknown format gets a row of zeros. */
const struct format *format_find(VkFormat format);

static inline size_t format_index(const struct format *format)
{
    return (size_t)(format - format_table);
}

/* Whether a texture of one format can be viewed as, or copied to, the other with the same bytes. */
bool format_casts_to(const struct format *format, const struct format *other);

/* The layout for pixel transfers, which GL names differently for integers. */
GLenum format_pixel_layout(const struct format *format);

/* The channel of the texture, or the constant, that holds a component of the format. */
GLint format_channel(const struct format *format, VkComponentSwizzle component);

/* The framebuffer attachment point for some of a format's aspects. */
GLenum aspects_attachment(VkImageAspectFlags aspects);
