#include "support/messages.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/test.h"

static int stdout_file, stderr_file;
static size_t stderr_taken;
static atomic_uint driver_errors, validation_messages;

bool forking_is_off(void)
{
    const char *setting = getenv("CK_FORK");
    return setting && !strcmp(setting, "no");
}

void create_output_files(void)
{
    stdout_file = memfd_create("stdout", MFD_CLOEXEC);
    stderr_file = memfd_create("stderr", MFD_CLOEXEC);
    fcntl(stderr_file, F_SETFL, O_APPEND);
}

void redirect_output(void)
{
    if (forking_is_off())
        return;
    dup2(stdout_file, STDOUT_FILENO);
    dup2(stderr_file, STDERR_FILENO);
}

static const char *contents(int file)
{
    size_t size = (size_t)lseek(file, 0, SEEK_END);
    char *data = scratch(size + 1);
    return pread(file, data, size, 0) < 0 ? "" : data;
}

const char *test_output(void)
{
    return text("%s%s", contents(stderr_file), contents(stdout_file));
}

static VkBool32 receive(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                        VkDebugUtilsMessageTypeFlagsEXT types,
                        const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    const char *id = data->pMessageIdName ? data->pMessageIdName : "";
    if (!strcmp(id, "Loader Message"))
        return VK_FALSE;
    if (t.options.unread_input && !strcmp(id, "WARNING-Shader-OutputNotConsumed"))
        return VK_FALSE;
    if (types == VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT && !strcmp(id, "vkongl")) {
        fprintf(stderr, "performance: %s\n", data->pMessage);
    } else if (types != VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT) {
        fprintf(stderr, "validation: %s: %.900s\n", id, data->pMessage);
        validation_messages++;
    } else if (severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT) {
        driver_errors++;
    }
    return VK_FALSE;
}

const VkDebugUtilsMessengerCreateInfoEXT messenger_info = {
    .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                   VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                   VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
    .pfnUserCallback = receive,
};

const char *take_messages(void)
{
    driver_errors = 0;
    const char *fresh = contents(stderr_file) + stderr_taken;
    stderr_taken += strlen(fresh);
    return fresh;
}

void check_messages(void)
{
    fflush(stdout);
    ck_assert_msg(!strstr(contents(stderr_file) + stderr_taken, "vkongl: GL error"), "a GL error");
    ck_assert_msg(!strstr(contents(stderr_file) + stderr_taken, "hazard: "),
                  "a missing GL barrier");
    ck_assert_msg(!validation_messages, "a message from the validation layer");
    ck_assert_msg(!driver_errors, "an unexpected error message from the driver");
    ck_assert_msg(!*contents(stdout_file), "output on stdout");
}

const char *expect_message_at(const char *file, int line, const char *part)
{
    const char *messages = take_messages();
    if (strstr(messages, "vkongl: GL error") && !strstr(part, "GL error"))
        fail_at(file, line, "a GL error");
    if (on_vkongl() && !strcasestr(messages, part))
        fail_at(file, line, "no message says \"%s\"", part);
    return messages;
}
