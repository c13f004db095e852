/* The parts of the shading language that GL's compilers lack, or are shaky on. */
#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

static const uint32_t *compute(struct spirv shader, struct buffer words)
{
    BIND(storage_buffer(words));
    dispatch(shader);
    return words.words;
}

CASE(shader, shared_memory, TOPIC_SHADERS)
{
    EXPECT_WORDS(compute(SPIRV(compute_comp_shared_memory), make_buffer(1, 2, 3, 4)), 4, 3, 2, 1);
}

CASE(shader, int64, TOPIC_SHADERS)
{
    NEEDS(features, shaderInt64);
    EXPECT_WORDS(compute(SPIRV(compute_comp_int64), make_buffer(3, 0x10000, 0x30000, 0xffffffff)),
                 1, 2, 10, 0xffffffff);
}

CASE(shader, float64, TOPIC_SHADERS)
{
    NEEDS(features, shaderFloat64);
    EXPECT_WORDS(compute(SPIRV(compute_comp_float64), make_buffer(1, 3, 0x7ffffffd, 0xfffffffe)), 0,
                 2, 0x3ffffffe, 0x7fffffff);
}

CASE(shader, neighbouring_bytes, TOPIC_SHADERS)
{
    NEEDS(features, shaderInt16);
    NEEDS(features12, shaderInt8);
    NEEDS(features12, storageBuffer8BitAccess);
    struct buffer bytes = make_buffer(0);
    BIND(storage_buffer(make_buffer(0x10, 0x20, 0xf0030, 0x1ff0)), storage_buffer(bytes));
    dispatch(SPIRV(compute_comp_narrow_types));
    EXPECT_WORDS(bytes.words, 0xff030201, UNWRITTEN);
}

CASE(shader, buffer_address, TOPIC_SHADERS | TOPIC_MEMORY)
{
    NEEDS(features12, bufferDeviceAddress);
    struct buffer target = make_buffer(0, 0, 0, 0);
    const VkDeviceAddress start = vkGetBufferDeviceAddress(
        gpu.device,
        INFO(BufferDeviceAddressInfo, BUFFER_DEVICE_ADDRESS_INFO, .buffer = target.handle));
    BIND(storage_buffer(make_buffer(1, 2, 3, 4)));
    PUSH(.address = start + 16);
    dispatch(SPIRV(compute_comp_address));
    EXPECT_WORDS(target.words, 0, 0, 0, 0, 1, 2, 3, 4, UNWRITTEN);
}
