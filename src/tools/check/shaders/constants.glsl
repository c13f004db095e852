// As struct constants has them.
layout(push_constant) uniform Constants {
    uint color;
    uint index;
    uvec2 address;
    float depth;
} constants;
