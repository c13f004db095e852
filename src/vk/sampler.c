#include "gl/resource/sampler.h"

#include <stdlib.h>

#include "vk/planes.h"

DEFINE_HANDLE(shader_conversion, VkSamplerYcbcrConversion)

/* No format has a chroma filter of its own, so that is the sampler's. */
VkResult vkongl_CreateSamplerYcbcrConversion(VkDevice device,
                                             const VkSamplerYcbcrConversionCreateInfo *info,
                                             const VkAllocationCallbacks *allocator,
                                             VkSamplerYcbcrConversion *handle)
{
    const struct planar_format *planar = planar_format_of(info->format);
    if (!planar)
        return FAIL(VK_ERROR_FORMAT_NOT_SUPPORTED, "format %d takes no Y'CbCr conversion",
                    info->format);
    struct shader_conversion *conversion =
        object_create(device_from_handle(device), allocator, sizeof(*conversion));
    if (!conversion)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *conversion = (struct shader_conversion){
        .plane_count = planar->plane_count,
        .bits = planar->bits,
        .cosited = {planar->halved[0] && info->xChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN,
                    planar->halved[1] && info->yChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN},
        .model = (uint16_t)info->ycbcrModel,
        .is_narrow = info->ycbcrRange == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
    };
    const VkComponentSwizzle swizzles[] = {info->components.r, info->components.g,
                                           info->components.b, info->components.a};
    for (uint32_t i = 0; i < ARRAY_SIZE(swizzles); i++)
        conversion->swizzle[i] = (uint8_t)(swizzles[i] ? swizzles[i] : VK_COMPONENT_SWIZZLE_R + i);
    *handle = shader_conversion_to_handle(conversion);
    return VK_SUCCESS;
}

void vkongl_DestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion handle,
                                          const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, shader_conversion_from_handle(handle));
}

static void read_border(struct sampler_state *state, const VkSamplerCreateInfo *info)
{
    static const struct {
        VkBorderColor name;
        bool integer;
        VkClearColorValue color;
    } borders[] = {
        {VK_BORDER_COLOR_INT_TRANSPARENT_BLACK, true, {.int32 = {0, 0, 0, 0}}},
        {VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK, false, {.float32 = {0, 0, 0, 1}}},
        {VK_BORDER_COLOR_INT_OPAQUE_BLACK, true, {.int32 = {0, 0, 0, 1}}},
        {VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE, false, {.float32 = {1, 1, 1, 1}}},
        {VK_BORDER_COLOR_INT_OPAQUE_WHITE, true, {.int32 = {1, 1, 1, 1}}},
    };
    for (size_t i = 0; i < ARRAY_SIZE(borders); i++) {
        if (borders[i].name == info->borderColor) {
            state->integer_border = borders[i].integer;
            state->border = borders[i].color;
        }
    }

    const VkSamplerCustomBorderColorCreateInfoEXT *custom =
        FIND_CHAINED(info->pNext, SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT);
    if (custom && (info->borderColor == VK_BORDER_COLOR_FLOAT_CUSTOM_EXT ||
                   info->borderColor == VK_BORDER_COLOR_INT_CUSTOM_EXT)) {
        state->integer_border = info->borderColor == VK_BORDER_COLOR_INT_CUSTOM_EXT;
        state->border = custom->customBorderColor;
    }
}

/* What has no effect stays zero, so that more samplers turn out equal. */
static struct sampler_state read_state(const VkSamplerCreateInfo *info)
{
    struct sampler_state state = {
        .mag_filter = info->magFilter,
        .min_filter = info->minFilter,
        .mipmap_mode = info->mipmapMode,
        .address = {info->addressModeU, info->addressModeV, info->addressModeW},
        .lod_bias = info->mipLodBias,
        .min_lod = info->minLod,
        .max_lod = info->maxLod,
        .anisotropy = info->anisotropyEnable ? info->maxAnisotropy : 0,
        .compare = info->compareEnable,
        .compare_op = info->compareEnable ? info->compareOp : VK_COMPARE_OP_NEVER,
        .unnormalized = info->unnormalizedCoordinates,
    };
    for (size_t axis = 0; axis < ARRAY_SIZE(state.address); axis++) {
        if (state.address[axis] == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
            read_border(&state, info);
    }
    return state;
}

VkResult vkongl_CreateSampler(VkDevice device, const VkSamplerCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkSampler *handle)
{
    struct gl_sampler *sampler = calloc(1, sizeof(*sampler));
    if (!sampler)
        return OUT_OF_HOST_MEMORY();
    sampler->state = read_state(info);
    gl_sampler_state_finish(gl_device_caps(device_from_handle(device)->gl), &sampler->state);
    const VkSamplerYcbcrConversionInfo *converts =
        FIND_CHAINED(info->pNext, SAMPLER_YCBCR_CONVERSION_INFO);
    if (converts && converts->conversion)
        sampler->conversion = *shader_conversion_from_handle(converts->conversion);
    VkResult result =
        object_publish(device_from_handle(device), HANDLE_SAMPLER, sampler, &sampler->handle);
    if (result == VK_SUCCESS)
        *handle = (VkSampler)sampler->handle;
    return result;
}

void vkongl_DestroySampler(VkDevice device_handle, VkSampler handle,
                           const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct gl_sampler *sampler =
        handle_table_find(device->handles, HANDLE_SAMPLER, (uint64_t)handle);
    if (!sampler)
        return;
    object_forget(device, sampler->handle);
    gl_sampler_destroy(device->gl, sampler);
}
