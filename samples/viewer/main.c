/* A lit, textured scene in which every object is drawn after one templated push. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "viewer/snapshot.h"
#include "viewer/window.h"

static const char usage[] =
    "Usage: viewer [OPTION...]\n"
    "Drag to orbit, scroll to zoom, and press Escape to leave.\n"
    "With no display, the viewer draws off screen.\n"
    "\n"
    "  --frames N         stop after N frames, each 1/60 s of the animation\n"
    "  --output FILE.png  save the last frame\n"
    "  --size WxH         the size in pixels (960x540)\n"
    "  --still            do not animate\n"
    "  --bindless         take the textures from one bindless table\n"
    "  --offscreen        open no window\n"
    "  --help             print this text";

struct options {
    uint32_t frames; /* 0 to run until the window is closed */
    const char *output;
    VkExtent2D size;
    int still, bindless, offscreen;
};

/* Reads a number from 1 to `limit` that ends with `terminator`, and returns what follows that. */
static const char *read_number(const char *text, char terminator, uint32_t limit, uint32_t *number)
{
    char *end;
    const long long value = strtoll(text, &end, 10);
    if (*end != terminator || value < 1 || value > limit)
        die("Cannot use \"%s\": expected a number from 1 to %u.\n\n%s", text, limit, usage);
    *number = (uint32_t)value;
    return end + 1;
}

static void parse_options(struct options *options, int argc, char **argv)
{
    const struct option known[] = {
        {"frames", required_argument, NULL, 'f'},
        {"output", required_argument, NULL, 'o'},
        {"size", required_argument, NULL, 's'},
        {"still", no_argument, &options->still, true},
        {"bindless", no_argument, &options->bindless, true},
        {"offscreen", no_argument, &options->offscreen, true},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const uint32_t max_size = 4096; /* the least that Vulkan lets a device offer */
    for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        switch (option) {
        case 'f':
            read_number(optarg, '\0', UINT32_MAX, &options->frames);
            break;
        case 'o':
            options->output = optarg;
            break;
        case 's':
            read_number(read_number(optarg, 'x', max_size, &options->size.width), '\0', max_size,
                        &options->size.height);
            break;
        case 'h':
            puts(usage);
            exit(EXIT_SUCCESS);
        case '?':
            die("%s", usage);
        }
    }
    if (optind < argc)
        die("%s", usage);
}

static double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A counted run steps through time evenly, so that its pictures repeat. */
static float animation_seconds(const struct options *options, uint32_t frame, double start)
{
    if (options->still)
        return 0;
    return options->frames ? (float)frame / 60 : (float)(clock_seconds() - start);
}

static void arrange(struct scene *scene, struct camera camera, VkExtent2D extent, float seconds)
{
    camera.yaw += 0.08f * seconds;
    scene_arrange(scene, &camera, (float)extent.width / (float)extent.height, seconds);
}

static void run(const struct options *options, struct renderer *renderer, bool windowed)
{
    static struct scene scene;
    struct camera camera = {.yaw = 0.3f, .pitch = 0.46f, .distance = 23};
    struct window window;
    if (windowed)
        window_open(&window, renderer, &camera);
    arrange(&scene, camera, renderer->extent, 0);

    const double start = clock_seconds();
    uint32_t frame = 0;
    for (; !options->frames || frame < options->frames; frame++) {
        if (windowed && !window_poll(&window))
            break;
        arrange(&scene, camera, renderer->extent, animation_seconds(options, frame, start));
        if (windowed)
            window_draw(&window, &scene);
        else
            snapshot(renderer, &scene, frame + 1 == options->frames ? options->output : NULL);
    }
    if (windowed)
        window_close(&window);
    printf("Frames drawn: %u, at %.1f a second\n", frame, frame / (clock_seconds() - start));
    if (windowed && options->output)
        snapshot(renderer, &scene, options->output);
}

int main(int argc, char **argv)
{
    struct options options = {.size = {960, 540}};
    parse_options(&options, argc, argv);

    struct gpu_needs needs = {.graphics = true, .bindless = options.bindless};
    const bool windowed = !options.offscreen && window_system_init(&needs);
    if (!windowed && !options.frames)
        options.frames = 1;

    struct gpu gpu;
    struct renderer renderer;
    gpu_init(&gpu, &needs);
    renderer_init(&renderer, &gpu, options.bindless);
    renderer_resize(&renderer, options.size);
    run(&options, &renderer, windowed);
    renderer_finish(&renderer);
    gpu_finish(&gpu);
    return 0;
}
