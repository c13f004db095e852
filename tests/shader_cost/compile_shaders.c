/* compile-shaders gl|vulkan|robust COMPUTE, or VERTEX FRAGMENT: has the driver compile one program,
 * from GLSL for plain GL and from SPIR-V otherwise. */
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/gpu.h"

#define MAX_FILE_BYTES 65536
#define BINDINGS_OF_A_TYPE 4
#define ATTRIBUTES 6

struct file {
    uint32_t words[MAX_FILE_BYTES / 4];
    size_t size_bytes;
};

static void read_file(const char *path, struct file *file)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        die("cannot open %s", path);
    file->size_bytes = fread(file->words, 1, MAX_FILE_BYTES - 1, stream);
    fclose(stream);
}

static void link_in_gl(const struct file *files, uint32_t count)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API) ||
        !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                        eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version)))
        die("cannot make a GL 4.5 context");

    GLuint program = glCreateProgram();
    for (uint32_t i = 0; i < count; i++) {
        GLuint shader = glCreateShader(count == 1 ? GL_COMPUTE_SHADER
                                       : i        ? GL_FRAGMENT_SHADER
                                                  : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &(const char *){(const char *)files[i].words}, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    GLint linked;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked)
        die("GL cannot link the program");
    glFinish();
}

static VkDevice open_device(bool robust)
{
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                .pApplicationInfo = &application};
    VkInstance instance;
    VkPhysicalDevice physical;
    CHECK(vkCreateInstance(&instance_info, NULL, &instance));
    CHECK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical));

    const VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueCount = 1,
                                           .pQueuePriorities = &(float){1}};
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext =
            &(VkPhysicalDeviceVulkan13Features){
                .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                .dynamicRendering = true},
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.robustBufferAccess = robust},
    };
    VkDevice device;
    CHECK(vkCreateDevice(physical, &info, NULL, &device));
    return device;
}

/* As shaders/common.glsl numbers them. */
static VkPipelineLayout create_layout(VkDevice device)
{
    static const VkDescriptorType types[] = {
        VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
        VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER};
    VkDescriptorSetLayoutBinding bindings[ARRAY_SIZE(types) * BINDINGS_OF_A_TYPE];
    for (uint32_t i = 0; i < ARRAY_SIZE(bindings); i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, types[i / BINDINGS_OF_A_TYPE], 1,
                                                     VK_SHADER_STAGE_ALL};
    const VkDescriptorSetLayoutCreateInfo set_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = ARRAY_SIZE(bindings),
        .pBindings = bindings};
    VkDescriptorSetLayout set;
    CHECK(vkCreateDescriptorSetLayout(device, &set_info, NULL, &set));

    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = 1,
        .pSetLayouts = &set,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, 128}};
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(device, &info, NULL, &layout));
    return layout;
}

static VkPipelineShaderStageCreateInfo create_stage(VkDevice device, const struct file *file,
                                                    VkShaderStageFlagBits stage)
{
    const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = file->size_bytes,
                                           .pCode = file->words};
    VkShaderModule module;
    CHECK(vkCreateShaderModule(device, &info, NULL, &module));
    return (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = stage,
        .module = module,
        .pName = "main"};
}

#define STATE(type, name, ...)                                                                     \
    &(VkPipeline##type##StateCreateInfo)                                                           \
    {                                                                                              \
        .sType = VK_STRUCTURE_TYPE_PIPELINE_##name##_STATE_CREATE_INFO, __VA_ARGS__                \
    }

static void create_graphics(VkDevice device, const struct file *files)
{
    const VkPipelineShaderStageCreateInfo stages[] = {
        create_stage(device, &files[0], VK_SHADER_STAGE_VERTEX_BIT),
        create_stage(device, &files[1], VK_SHADER_STAGE_FRAGMENT_BIT)};
    VkVertexInputAttributeDescription attributes[ATTRIBUTES];
    for (uint32_t i = 0; i < ATTRIBUTES; i++)
        attributes[i] =
            (VkVertexInputAttributeDescription){i, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16 * i};

    const VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext =
            &(VkPipelineRenderingCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                .colorAttachmentCount = 1,
                .pColorAttachmentFormats = &(VkFormat){VK_FORMAT_R8G8B8A8_UNORM}},
        .stageCount = ARRAY_SIZE(stages),
        .pStages = stages,
        .pVertexInputState = STATE(VertexInput, VERTEX_INPUT, .vertexBindingDescriptionCount = 1,
                                   .pVertexBindingDescriptions =
                                       &(VkVertexInputBindingDescription){0, 16 * ATTRIBUTES},
                                   .vertexAttributeDescriptionCount = ATTRIBUTES,
                                   .pVertexAttributeDescriptions = attributes),
        .pInputAssemblyState =
            STATE(InputAssembly, INPUT_ASSEMBLY, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
        .pViewportState = STATE(Viewport, VIEWPORT, .viewportCount = 1, .scissorCount = 1,
                                .pScissors = &(VkRect2D){.extent = {64, 64}}),
        .pDynamicState =
            &(VkPipelineDynamicStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, .dynamicStateCount = 1,
                .pDynamicStates = &(VkDynamicState){VK_DYNAMIC_STATE_VIEWPORT}},
        .pRasterizationState = STATE(Rasterization, RASTERIZATION, .lineWidth = 1),
        .pMultisampleState = STATE(Multisample, MULTISAMPLE, .rasterizationSamples = 1),
        .pColorBlendState =
            STATE(ColorBlend, COLOR_BLEND, .attachmentCount = 1,
                  .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}),
        .layout = create_layout(device),
    };
    CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &(VkPipeline){0}));
}

static void create_compute(VkDevice device, const struct file *file)
{
    const VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = create_stage(device, file, VK_SHADER_STAGE_COMPUTE_BIT),
        .layout = create_layout(device)};
    CHECK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &(VkPipeline){0}));
}

int main(int argc, char **argv)
{
    static struct file files[2];
    if (argc != 3 && argc != 4)
        die("usage: compile-shaders gl|vulkan|robust FILE [FILE]");
    uint32_t count = (uint32_t)argc - 2;
    for (uint32_t i = 0; i < count; i++)
        read_file(argv[2 + i], &files[i]);

    if (!strcmp(argv[1], "gl"))
        link_in_gl(files, count);
    else if (count == 1)
        create_compute(open_device(!strcmp(argv[1], "robust")), files);
    else
        create_graphics(open_device(!strcmp(argv[1], "robust")), files);
    return EXIT_SUCCESS;
}
