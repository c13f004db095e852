#version 450

// Comes before each shader, so that one text serves both APIs. Bindings 0 to 3 are storage images,
// 4 to 7 storage buffers, 8 to 11 uniform buffers and 12 to 15 textures.
#ifdef VULKAN
#define CONSTANTS(members) layout(push_constant) uniform Constants { members } constants;
#define INSTANCE gl_InstanceIndex
#define VERTEX gl_VertexIndex
#else
#define CONSTANTS(members) struct Constants { members }; uniform Constants constants;
#define INSTANCE gl_InstanceID
#define VERTEX gl_VertexID
#endif

#define CAMERA layout(binding = 8, std140) uniform Camera { mat4 view_projection, to_shadow; vec4 eye; };
