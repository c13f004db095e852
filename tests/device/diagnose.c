/* Settings, dumps, names and labels. */
#include <epoxy/egl.h>
#include <glob.h>

#include "support/test.h"

#define BARE .vkongl_only = true, .no_device = true

static const char *messages_at_start_with(const char *name, const char *value)
{
    setenv(name, value, true);
    open_device();
    return take_messages();
}

TEST(settings, are_silent_by_default, BARE)
{
    unsetenv("VKONGL_DEBUG");
    open_device();
    expect_working_device();
    EXPECT(!strstr(take_messages(), "vkongl"));
}

TEST(settings, ignore_case_and_spaces, BARE, .unvalidated = true)
{
    setenv("VKONGL_GL_PROFILE", " R600\t", true);
    setenv("VKONGL_API_VERSION", " 1.3 ", true);
    EXPECT(!strstr(messages_at_start_with("VKONGL_DEBUG", " GL , Stats ,,"), "valid"));
    EXPECT_EQ(t.limits.minStorageBufferOffsetAlignment, 256);
    EXPECT_EQ(VK_API_VERSION_MINOR(t.properties.apiVersion), 3);
    EXPECT(read_stats().gl_objects < 1000);
}

TEST(settings, unknown_value_gets_one_line_with_the_valid_ones, BARE)
{
    const char *const settings[][2] = {{"VKONGL_DEBUG", "shaders, bindings"},
                                       {"VKONGL_BINDLESS", "auto, always, never"},
                                       {"VKONGL_GL_PROFILE", "r600, fermi, svga"},
                                       {"VKONGL_API_VERSION", "1.2, 1.3, 1.4"},
                                       {"VKONGL_DESCRIPTOR_INDEXING", "auto, always"},
                                       {"VKONGL_CONFORMANCE_VERSION", "1.3.0.0"},
                                       {"VKONGL_QUIRKS", "help"}};
    for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
        const char *messages = messages_at_start_with(settings[i][0], "bogus\nvalue");
        EXPECT_EQ(count_occurrences(messages, "vkongl: "), 1);
        EXPECT(strstr(messages, settings[i][0]) && strstr(messages, settings[i][1]) &&
               strstr(messages, "bogus value"));
        close_device();
        close_instance();
        unsetenv(settings[i][0]);
    }
}

TEST(settings, help_lists_the_debug_options_once, BARE)
{
    const char *messages = messages_at_start_with("VKONGL_DEBUG", "help");
    EXPECT_EQ(count_occurrences(messages, " bindings "), 1);
    EXPECT(strstr(messages, " shaders ") && strstr(messages, " gl "));
}

TEST(settings, help_lists_each_quirk_with_its_drivers, BARE)
{
    const char *messages = messages_at_start_with("VKONGL_QUIRKS", "help");
#define DRIVER(...)
#define FAULT(name, ...) EXPECT_EQ(count_occurrences(messages, "vkongl: " #name " ("), 1);
#include "util/quirks.def"
    EXPECT(strstr(messages, "mappings_go_stale (svga): "));
}

/* A shadow copy shows in the count of uploaded bytes. */
static bool is_shadowed_with(const char *quirks)
{
    messages_at_start_with("VKONGL_QUIRKS", quirks);
    expect_working_device();
    const bool is_shadowed = read_stats().uploaded_bytes;
    close_device();
    close_instance();
    return is_shadowed;
}

TEST(settings, force_a_quirk_on_and_off, .no_device = true, WITH_STATS)
{
    if (is_shadowed_with("-mappings_go_stale"))
        SKIP("this GL has no persistent mappings");
    EXPECT(is_shadowed_with(" Mappings_Go_Stale, "));
    EXPECT(!is_shadowed_with("mappings_go_stale,-mappings_go_stale"));
}

TEST(settings, claim_a_conformance_version_with_one_warning, BARE)
{
    const char *messages = messages_at_start_with("VKONGL_CONFORMANCE_VERSION", " 1.3.0.12");
    EXPECT_EQ(count_occurrences(messages, "vkongl: "), 1);
    EXPECT(strstr(messages, "VKONGL_CONFORMANCE_VERSION"));
    EXPECT_BYTES(&t.properties12.conformanceVersion, "\1\3\0\14", 4);
}

static const char *only_file(const char *pattern, size_t *size)
{
    glob_t found;
    EXPECT_MSG(!glob(pattern, 0, NULL, &found) && found.gl_pathc == 1, "not one file is %s",
               pattern);
    const char *contents = read_file(found.gl_pathv[0], size);
    globfree(&found);
    return contents;
}

TEST(debug, dumps_spirv_and_glsl_under_names_of_its_own, BARE)
{
    const char *folder = temporary_folder();
    setenv("VKONGL_DUMP_DIR", folder, true);
    messages_at_start_with("VKONGL_DEBUG", "gl,shaders");
    struct spirv code = compile_shader(COMPUTE, "OpCapability Shader\n"
                                                "OpMemoryModel Logical GLSL450\n"
                                                "OpEntryPoint GLCompute %main \"../escape\"\n"
                                                "OpExecutionMode %main LocalSize 13 1 1\n"
                                                "%void = OpTypeVoid\n"
                                                "%function = OpTypeFunction %void\n"
                                                "%main = OpFunction %void None %function\n"
                                                "%start = OpLabel\n"
                                                "OpReturn\n"
                                                "OpFunctionEnd\n");
    VkComputePipelineCreateInfo *info =
        COMPUTE_INFO(make_pipeline_layout(0, NULL),
                     CREATE(ShaderModule, .codeSize = code.size, .pCode = code.words));
    info->stage.pName = "../escape";
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(t.device, VK_NULL_HANDLE, 1, info, NULL, &pipeline));
    OWN(Pipeline, pipeline);

    size_t size;
    EXPECT_EQ(count_entries(folder), 2);
    EXPECT_EQ(count_entries(text("%s/..", folder)), 1);
    const char *spirv = only_file(text("%s/*.spv", folder), &size);
    EXPECT_EQ(size, code.size);
    EXPECT_BYTES(spirv, code.words, size);
    EXPECT(strstr(only_file(text("%s/*[!v]", folder), NULL), "local_size_x = 13"));
}

TEST(debug, prints_the_table_of_bindings, BARE)
{
    messages_at_start_with("VKONGL_DEBUG", "gl,bindings");
    VkDescriptorSetLayout empty = make_set_layout(0, NULL, 0, NULL);
    compute_pipeline(PIPELINE_LAYOUT(empty, empty,
                                     SET_LAYOUT(0, {41, STORAGE_BUFFER, 1}, {57, COMBINED, 1},
                                                {99, SAMPLER, 1})),
                     "layout(set = 2, binding = 41) buffer B { uint word; };"
                     "layout(set = 2, binding = 57) uniform usampler2D image;"
                     "void main() { word = texture(image, vec2(0)).x; }");
    const char *table = EXPECT_MESSAGE("set 2");
    EXPECT(strstr(table, "binding 41") && strstr(table, "binding 57") &&
           !strstr(table, "binding 99"));
}

static void name_object(VkObjectType type, const void *handle, const char *name)
{
    VK_OK(vkSetDebugUtilsObjectNameEXT(
        t.device, INFO(DebugUtilsObjectNameInfoEXT, .objectType = type,
                       .objectHandle = (uint64_t)handle, .pObjectName = name)));
}

/* The driver calls GL through libepoxy's function pointers, so a test can listen there. */
static char gl_labels[1024];

static void record_label(GLenum kind, GLuint name, GLsizei length, const GLchar *label)
{
    size_t used = strlen(gl_labels);
    snprintf(gl_labels + used, sizeof(gl_labels) - used, "%x %.*s;", kind, length, label);
    ((PFNGLOBJECTLABELPROC)eglGetProcAddress("glObjectLabel"))(kind, name, length, label);
}

TEST(debug, names_reach_gl, .vkongl_only = true)
{
    epoxy_glObjectLabel = record_label;
    struct image image = make_image(.width = 4);
    name_object(VK_OBJECT_TYPE_BUFFER, WORDS(0).handle, "my buffer");
    name_object(VK_OBJECT_TYPE_IMAGE, image.handle, "my image");
    name_object(VK_OBJECT_TYPE_PIPELINE, graphics_pipeline(.no_color = false), "my pipeline");
    name_object(VK_OBJECT_TYPE_FENCE, t.fence, "my fence");
    name_object(VK_OBJECT_TYPE_IMAGE_VIEW, image.view, NULL);
    name_object(VK_OBJECT_TYPE_IMAGE, make_image(.width = 4).handle,
                memset(scratch(5001), 'x', 5000));
    submit();
    EXPECT(strstr(gl_labels, text("%x my buffer;", GL_BUFFER)));
    EXPECT(strstr(gl_labels, text("%x my image;", GL_TEXTURE)));
    EXPECT(strstr(gl_labels, text("%x my pipeline;", GL_PROGRAM)));
}

#define LABEL(name) INFO(DebugUtilsLabelEXT, .pLabelName = (name))

TEST(debug, labels_reach_gl_however_deep, .vkongl_only = true)
{
    vkQueueBeginDebugUtilsLabelEXT(t.queue, LABEL("on the queue"));
    vkQueueInsertDebugUtilsLabelEXT(t.queue, LABEL("queue marker"));
    vkCmdBeginDebugUtilsLabelEXT(t.cmd, LABEL("in the buffer"));
    vkCmdInsertDebugUtilsLabelEXT(t.cmd, LABEL("buffer marker"));
    for (int i = 0; i < 300; i++)
        vkCmdBeginDebugUtilsLabelEXT(t.cmd, LABEL("deep"));
    expect_working_device();
    for (int i = 0; i < 301; i++)
        vkCmdEndDebugUtilsLabelEXT(t.cmd);
    submit();
    vkQueueEndDebugUtilsLabelEXT(t.queue);
    const char *messages = EXPECT_MESSAGE("on the queue");
    EXPECT(strstr(messages, "queue marker") && strstr(messages, "in the buffer") &&
           strstr(messages, "buffer marker"));
}

static VkBool32 keep_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT types,
                             const VkDebugUtilsMessengerCallbackDataEXT *data, void *kept)
{
    *(const char **)kept = text("%s[%s]", *(const char **)kept, data->pMessage);
    return VK_FALSE;
}

TEST(debug, messages_reach_the_programs_messenger_once, .vkongl_only = true, .unvalidated = true)
{
    const char *heard[2] = {"", ""};
    VkDebugUtilsMessengerEXT messengers[2];
    for (size_t i = 0; i < 2; i++)
        VK_OK(vkCreateDebugUtilsMessengerEXT(
            t.instance,
            INFO(DebugUtilsMessengerCreateInfoEXT,
                 .messageSeverity = i ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
                                      : VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                 .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
                 .pfnUserCallback = keep_message, .pUserData = (void *)&heard[i]),
            NULL, &messengers[i]));
    VkPipeline pipeline;
    EXPECT(
        try_compute_pipeline(
            VK_NULL_HANDLE,
            make_shader(COMPUTE,
                        "layout(binding = 0) buffer B { uint word; }; void main() { word = 7; }"),
            NULL, &pipeline) < 0);
    vkSubmitDebugUtilsMessageEXT(
        t.instance, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        INFO(DebugUtilsMessengerCallbackDataEXT, .pMessage = "from the program"));
    for (size_t i = 0; i < 2; i++)
        vkDestroyDebugUtilsMessengerEXT(t.instance, messengers[i], NULL);
    EXPECT_MESSAGE("compute");
    EXPECT_EQ(count_occurrences(heard[0], "main"), 1);
    ck_assert_str_eq(heard[1], "[from the program]");
}
