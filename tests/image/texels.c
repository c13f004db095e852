#include "texels.h"

#include <math.h>

/* The formats of a family follow one another, with their numeric types in a fixed order. */
static const struct family {
    VkFormat first;
    const char *channels; /* a packed family has them from the highest bits down */
    bool is_packed;
    enum numeric first_numeric;
    uint32_t count;
} families[] = {
#define PACKED(name, numeric, size, count)                                                         \
    {                                                                                              \
        VK_FORMAT_##name##_##numeric##_PACK##size, #name, true, numeric, count                     \
    }
#define PLAIN(name, numeric, count)                                                                \
    {                                                                                              \
        VK_FORMAT_##name##_##numeric, #name, false, numeric, count                                 \
    }
    PACKED(R4G4B4A4, UNORM, 16, 1),
    PACKED(B4G4R4A4, UNORM, 16, 1),
    PACKED(R5G6B5, UNORM, 16, 1),
    PACKED(B5G6R5, UNORM, 16, 1),
    PACKED(R5G5B5A1, UNORM, 16, 1),
    PACKED(B5G5R5A1, UNORM, 16, 1),
    PACKED(A1R5G5B5, UNORM, 16, 1),
    PACKED(A1B5G5R5, UNORM, 16, 1),
    PACKED(A4R4G4B4, UNORM, 16, 1),
    PACKED(A4B4G4R4, UNORM, 16, 1),
    PACKED(A8B8G8R8, UNORM, 32, 7),
    PACKED(A2R10G10B10, UNORM, 32, 6),
    PACKED(A2B10G10R10, UNORM, 32, 6),
    PACKED(B10G11R11, UFLOAT, 32, 1),
    PACKED(E5B9G9R9, UFLOAT, 32, 1),
    PLAIN(A8, UNORM, 1),
    PLAIN(R8, UNORM, 7),
    PLAIN(R8G8, UNORM, 7),
    PLAIN(R8G8B8, UNORM, 7),
    PLAIN(B8G8R8, UNORM, 7),
    PLAIN(R8G8B8A8, UNORM, 7),
    PLAIN(B8G8R8A8, UNORM, 7),
    PLAIN(R16, UNORM, 7),
    PLAIN(R16G16, UNORM, 7),
    PLAIN(R16G16B16, UNORM, 7),
    PLAIN(R16G16B16A16, UNORM, 7),
    PLAIN(R32, UINT, 3),
    PLAIN(R32G32, UINT, 3),
    PLAIN(R32G32B32, UINT, 3),
    PLAIN(R32G32B32A32, UINT, 3),
};

static struct color_format describe(const struct family *family, uint32_t index)
{
    static const char letters[] = "RGBAE";
    struct color_format format = {family->first + index, family->first_numeric + index};
    uint32_t total_bits = 0;
    for (char *text = (char *)family->channels; *text;) {
        size_t channel = (size_t)(strchr(letters, *text) - letters);
        format.shift[channel] = total_bits;
        format.bits[channel] = (uint32_t)strtoul(text + 1, &text, 10);
        total_bits += format.bits[channel];
    }
    for (size_t i = 0; i < ARRAY_SIZE(format.bits) && family->is_packed; i++)
        format.shift[i] = total_bits - format.shift[i] - format.bits[i];
    if (format.numeric == SRGB && format.bits[0] > 8)
        format.numeric = SFLOAT;
    format.bytes = total_bits / 8;
    vkGetPhysicalDeviceFormatProperties(t.physical, format.format, &format.properties);
    return format;
}

const struct color_format *color_formats(void)
{
    static struct color_format list[8 * ARRAY_SIZE(families)];
    if (list[0].format)
        return list;
    size_t count = 0;
    for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
        for (uint32_t index = 0; index < families[i].count; index++) {
            const struct color_format format = describe(&families[i], index);
            if (format.properties.optimalTilingFeatures || format.properties.bufferFeatures)
                list[count++] = format;
        }
    }
    EXPECT(count >= 60);
    return list;
}

bool is_integer(const struct color_format *format)
{
    return format->numeric == UINT || format->numeric == SINT;
}

const char *glsl_prefix(const struct color_format *format)
{
    return format->numeric == UINT ? "u" : format->numeric == SINT ? "i" : "";
}

const uint8_t *sample_texel(void)
{
    static const uint8_t bytes[] = {0x9a, 0x3b, 0x5d, 0xb4, 0x21, 0xc2, 0xe7, 0x41,
                                    0x13, 0x38, 0x8c, 0x3f, 0x77, 0x45, 0x19, 0xc0};
    return bytes;
}

static uint32_t channel_bits(const struct color_format *format, const void *texel, size_t channel)
{
    uint64_t window = 0;
    const uint32_t first_byte = format->shift[channel] / 8;
    memcpy(&window, (const char *)texel + first_byte, MIN(format->bytes - first_byte, 8));
    return (uint32_t)(window >> format->shift[channel] % 8) & bit_range(0, format->bits[channel]);
}

static double decode_float(uint32_t raw, uint32_t bits, bool is_signed)
{
    const int exponent_bits = bits == 32 ? 8 : 5;
    const int fraction_bits = (int)bits - exponent_bits - is_signed;
    const int exponent = (int)(raw >> fraction_bits & bit_range(0, (uint32_t)exponent_bits));
    const double fraction = ldexp(raw & bit_range(0, (uint32_t)fraction_bits), -fraction_bits);
    const double size =
        ldexp((exponent > 0) + fraction, MAX(exponent, 1) - (1 << (exponent_bits - 1)) + 1);
    return is_signed && raw >> (bits - 1) ? -size : size;
}

static double decode_channel(const struct color_format *format, const void *texel, size_t channel)
{
    const uint32_t bits = format->bits[channel];
    if (!bits)
        return channel == 3;
    const uint32_t raw = channel_bits(format, texel, channel);
    const double with_sign = raw >> (bits - 1) ? raw - ldexp(1, (int)bits) : raw;
    const double unorm = raw / (double)bit_range(0, bits);

    switch (format->numeric) {
    case UNORM:
        return unorm;
    case SRGB:
        return channel == 3       ? unorm
               : unorm <= 0.04045 ? unorm / 12.92
                                  : pow((unorm + 0.055) / 1.055, 2.4);
    case SNORM:
        return fmax(with_sign / bit_range(0, bits - 1), -1);
    case USCALED:
    case UINT:
        return raw;
    case SSCALED:
    case SINT:
        return with_sign;
    default:
        if (format->bits[4])
            return ldexp(raw, (int)channel_bits(format, texel, 4) - 24);
        return decode_float(raw, bits, format->numeric == SFLOAT);
    }
}

VkClearColorValue decode_texel(const struct color_format *format, const void *texel)
{
    VkClearColorValue color;
    for (size_t i = 0; i < 4; i++) {
        const double value = decode_channel(format, texel, i);
        if (is_integer(format))
            color.uint32[i] = (uint32_t)(int64_t)value;
        else
            color.float32[i] = (float)value;
    }
    return color;
}

void expect_texel(const struct color_format *format, const void *actual, VkClearColorValue expected,
                  double tolerance)
{
    VkClearColorValue seen;
    memcpy(&seen, actual, sizeof(seen));
    for (size_t i = 0; i < 4; i++) {
        const double wanted = expected.float32[i];
        const bool is_right = is_integer(format) ? seen.uint32[i] == expected.uint32[i]
                                                 : fabs(seen.float32[i] - wanted) <=
                                                       tolerance * fmax(fabs(wanted), 1);
        EXPECT_MSG(is_right, "format %d, channel %zu: 0x%x (%g), not 0x%x (%g)", format->format, i,
                   seen.uint32[i], seen.float32[i], expected.uint32[i], wanted);
    }
}
