/* Living in someone else's process. */
#include <epoxy/egl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/test.h"

#define BARE .no_device = true, .vkongl_only = true

TEST(process, sees_only_the_loaders_symbols, BARE)
{
    const char *symbols;
    EXPECT_EQ(RUN_PROGRAM(&symbols, "nm", "--dynamic", "--defined-only",
                          build_path("libvulkan_vkongl.so")),
              0);
    EXPECT(strstr(symbols, " vk_icdGetInstanceProcAddr\n"));
    EXPECT_MSG(count_occurrences(symbols, "\n") == count_occurrences(symbols, " T vk_icd"),
               "exported:\n%s", symbols);
}

static const char *describe_process(void)
{
    const char *description = getcwd(scratch(4096), 4096);
    for (char **variable = environ; *variable; variable++)
        description = text("%s\n%s", description, *variable);
    for (int number = 1; number < SIGRTMIN - 2; number++) {
        struct sigaction action;
        sigset_t blocked;
        sigaction(number, NULL, &action);
        pthread_sigmask(SIG_SETMASK, NULL, &blocked);
        description = text("%s\nsignal %d: %lx %d", description, number,
                           (unsigned long)action.sa_handler, sigismember(&blocked, number));
    }
    return description;
}

TEST(process, keeps_its_environment_and_signal_handlers, BARE, .unvalidated = true)
{
    const char *before = describe_process();
    open_device();
    expect_working_device();
    const char *after = describe_process();
    size_t same = 0;
    while (before[same] && before[same] == after[same])
        same++;
    EXPECT_MSG(before[same] == after[same], "changed at: %.80s", after + same - MIN(same, 20));
}

static uint32_t gl_pixel(void)
{
    uint32_t pixel = 0;
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel_at((struct pixels){1, 1, .words = &pixel}, 0, 0);
}

TEST(process, keeps_its_own_gl_context, BARE, .unvalidated = true)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EXPECT(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_ES_API));
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT,
                                          (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    GLuint framebuffer, storage;
    glGenRenderbuffers(1, &storage);
    glBindRenderbuffer(GL_RENDERBUFFER, storage);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, storage);
    glClearColor(1, 0, 0, 1);

    open_device();
    expect_working_device();
    close_device();
    close_instance();

    EXPECT(eglGetCurrentContext() == context && eglQueryAPI() == EGL_OPENGL_ES_API);
    glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_EQ(gl_pixel(), RED);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
    EXPECT(eglDestroyContext(display, context));
}

TEST(process, may_terminate_its_own_egl_display, BARE, .unvalidated = true)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EXPECT(eglInitialize(display, NULL, NULL));
    open_device();
    submit();
    EXPECT(eglTerminate(display));
    expect_working_device();

    EXPECT(eglInitialize(display, NULL, NULL));
    close_device();
    close_instance();
    EXPECT(eglQueryString(display, EGL_VERSION));
    EXPECT(eglTerminate(display));
}

/* Has a device of its own fill a word, with no help from the fixture. */
static void expect_working(VkDevice device, uint32_t word)
{
    VkDeviceMemory memory;
    VkBuffer buffer;
    VkCommandPool pool;
    VkCommandBuffer cmd;
    VkQueue queue;
    uint32_t *mapping;
    uint32_t type = memory_type(~0u, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK_OK(vkAllocateMemory(
        device, INFO(MemoryAllocateInfo, .allocationSize = 4096, .memoryTypeIndex = type), NULL,
        &memory));
    VK_OK(vkCreateBuffer(device, INFO(BufferCreateInfo, .size = 4, .usage = ALL_BUFFER_USAGE), NULL,
                         &buffer));
    VK_OK(vkBindBufferMemory(device, buffer, memory, 0));
    VK_OK(vkMapMemory(device, memory, 0, 4, 0, (void **)&mapping));
    VK_OK(vkCreateCommandPool(device, INFO(CommandPoolCreateInfo), NULL, &pool));
    VK_OK(vkAllocateCommandBuffers(
        device, INFO(CommandBufferAllocateInfo, .commandPool = pool, .commandBufferCount = 1),
        &cmd));
    VK_OK(vkBeginCommandBuffer(cmd, INFO(CommandBufferBeginInfo)));
    vkCmdFillBuffer(cmd, buffer, 0, 4, word);
    record_barrier(cmd);
    VK_OK(vkEndCommandBuffer(cmd));
    vkGetDeviceQueue(device, 0, 0, &queue);
    VK_OK(vkQueueSubmit(queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    VK_OK(vkQueueWaitIdle(queue));
    EXPECT_WORDS(mapping, word);
    vkDestroyCommandPool(device, pool, NULL);
    vkDestroyBuffer(device, buffer, NULL);
    vkFreeMemory(device, memory, NULL);
}

TEST(process, has_two_devices_and_two_instances, .unvalidated = true)
{
    VkDevice sibling, cousin;
    VK_OK(try_create_device(&sibling));
    VkInstance second;
    VK_OK(vkCreateInstance(
        INFO(InstanceCreateInfo,
             .pApplicationInfo = INFO(ApplicationInfo, .apiVersion = VK_API_VERSION_1_2)),
        NULL, &second));
    VK_OK(vkCreateDevice(find_physical_device(second),
                         INFO(DeviceCreateInfo, .queueCreateInfoCount = 1,
                              .pQueueCreateInfos = INFO(DeviceQueueCreateInfo, .queueCount = 1,
                                                        .pQueuePriorities = &(float){1})),
                         NULL, &cousin));
    for (uint32_t round = 1; round < 3; round++) {
        expect_working(sibling, round);
        expect_working_device();
        expect_working(cousin, 10 * round);
    }
    vkDestroyDevice(sibling, NULL);
    expect_working(cousin, 30);
    vkDestroyDevice(cousin, NULL);
    vkDestroyInstance(second, NULL);
    expect_working_device();
}

enum exit_point {
    AFTER_CREATING,
    AFTER_DESTROYING,
    WITH_WORK_QUEUED,
    WITH_WORK_PARKED,
    EXIT_POINTS,
};

static _Noreturn void run_until(enum exit_point point)
{
    open_device();
    if (point == AFTER_DESTROYING)
        close_device();
    if (point >= WITH_WORK_QUEUED) {
        VkSemaphore timeline = make_timeline(point == WITH_WORK_QUEUED);
        for (int i = 0; i < 20; i++)
            render(3, .samples = 4);
        submit_after(take_commands(), timeline, 1);
    }
    exit(42);
}

TEST(process, may_exit_at_any_point, BARE, .unvalidated = true)
{
    for (enum exit_point point = 0; point < EXIT_POINTS; point++) {
        pid_t child = fork();
        if (child == 0)
            run_until(point);
        int status;
        EXPECT_EQ(waitpid(child, &status, 0), child);
        EXPECT_MSG(WIFEXITED(status) && WEXITSTATUS(status) == 42, "status %x at point %d", status,
                   point);
    }
}

static void use_vulkan(void)
{
    open_device();
    expect_working_device();
    close_device();
    close_instance();
}

TEST(process, may_fork_once_it_has_destroyed_everything, BARE, .unvalidated = true)
{
    use_vulkan();
    pid_t child = fork();
    if (child == 0) {
        use_vulkan();
        _exit(42);
    }
    int status;
    EXPECT_EQ(waitpid(child, &status, 0), child);
    EXPECT_MSG(WIFEXITED(status) && WEXITSTATUS(status) == 42, "status %x", status);
    use_vulkan();
}

/* A device's thread ends a moment after the device. */
static size_t threads_once_down_to(size_t count)
{
    for (int i = 0; i < 500 && count_entries("/proc/self/task") > count; i++)
        usleep(10000);
    return count_entries("/proc/self/task");
}

static void load_and_unload(int times)
{
    for (int i = 0; i < times; i++) {
        open_device();
        expect_working(t.device, (uint32_t)i);
        close_device();
        close_instance();
    }
}

static void expect_no_growth_over(int loads)
{
    load_and_unload(3);
    usleep(300000);
    size_t threads = count_entries("/proc/self/task"), files = count_entries("/proc/self/fd"),
           heap = heap_bytes();
    load_and_unload(loads);
    EXPECT(threads_once_down_to(threads) <= threads);
    EXPECT_MSG(heap_bytes() < heap + (1u << 20), "the heap grew by %zu bytes", heap_bytes() - heap);
    SKIP_ON("virgl", "leaves its test server's socket open at eglTerminate");
    EXPECT(count_entries("/proc/self/fd") <= files);
}

TEST(process, does_not_grow_over_a_few_loads, BARE, .unvalidated = true)
{
    expect_no_growth_over(5);
}

TEST(marathon, a_hundred_loads_do_not_grow_the_process, BARE, .unvalidated = true)
{
    expect_no_growth_over(100);
}
