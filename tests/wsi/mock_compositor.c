#include "wsi/mock_compositor.h"

#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>
#include <wayland-server.h>

#include "linux_dmabuf_server.h"
#include "support/test.h"

struct mock_compositor mock;

static struct wl_resource *attached, *shown;
static bool has_attached;
static struct wl_resource *callbacks[16];
static size_t callback_count;

static struct wl_resource *add_object(struct wl_client *client,
                                      const struct wl_interface *interface, uint32_t version,
                                      uint32_t id, const void *requests)
{
    struct wl_resource *object = wl_resource_create(client, interface, (int)version, id);
    wl_resource_set_implementation(object, requests, NULL, NULL);
    return object;
}

static void destroy(struct wl_client *client, struct wl_resource *object)
{
    wl_resource_destroy(object);
}

static void attach(struct wl_client *client, struct wl_resource *surface,
                   struct wl_resource *buffer, int32_t x, int32_t y)
{
    attached = buffer;
    has_attached = true;
}

static void add_callback(struct wl_client *client, struct wl_resource *surface, uint32_t id)
{
    EXPECT(callback_count < ARRAY_SIZE(callbacks));
    callbacks[callback_count++] = add_object(client, &wl_callback_interface, 1, id, NULL);
}

static void ignore_damage(struct wl_client *client, struct wl_resource *surface, int32_t x,
                          int32_t y, int32_t width, int32_t height)
{
}

static void damage(struct wl_client *client, struct wl_resource *surface, int32_t x, int32_t y,
                   int32_t width, int32_t height)
{
    memcpy(mock.damage, (int32_t[]){x, y, width, height}, sizeof(mock.damage));
}

static void forget_shown(struct wl_listener *listener, void *buffer)
{
    attached = attached == shown ? NULL : attached;
    shown = NULL;
}

static void replace_shown(void)
{
    static struct wl_listener destruction = {.notify = forget_shown};
    if (shown) {
        wl_list_remove(&destruction.link);
        wl_buffer_send_release(shown);
    }
    shown = attached;
    if (shown)
        wl_resource_add_destroy_listener(shown, &destruction);
}

static void take_buffer(void)
{
    struct wl_shm_buffer *shared = wl_shm_buffer_get(attached);
    if (shared) {
        mock.fourcc = wl_shm_buffer_get_format(shared);
        mock.first_pixel = *(const uint32_t *)wl_shm_buffer_get_data(shared);
    }
    mock.commits++;
    mock.dma_buf_commits += !shared;
}

static void commit(struct wl_client *client, struct wl_resource *surface)
{
    mock.bare_commits += !has_attached;
    if (has_attached && attached)
        take_buffer();
    if (shown != attached)
        replace_shown();
    has_attached = false;
    while (shown && callback_count) {
        wl_callback_send_done(callbacks[--callback_count], 0);
        wl_resource_destroy(callbacks[callback_count]);
    }
}

static void create_surface(struct wl_client *client, struct wl_resource *compositor, uint32_t id)
{
    static const struct wl_surface_interface requests = {.destroy = destroy,
                                                         .attach = attach,
                                                         .frame = add_callback,
                                                         .commit = commit,
                                                         .damage = ignore_damage,
                                                         .damage_buffer = damage};
    add_object(client, &wl_surface_interface, wl_resource_get_version(compositor), id, &requests);
}

static void bind_compositor(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
    static const struct wl_compositor_interface requests = {.create_surface = create_surface};
    add_object(client, &wl_compositor_interface, version, id, &requests);
}

static void add_plane(struct wl_client *client, struct wl_resource *params, int32_t file,
                      uint32_t plane, uint32_t offset, uint32_t stride, uint32_t high, uint32_t low)
{
    if (((uint64_t)high << 32 | low) != mock.modifier)
        wl_resource_post_error(params, 0, "that modifier was not offered");
    mock.stride = stride;
    close(file);
}

static void import(struct wl_client *client, struct wl_resource *params, int32_t width,
                   int32_t height, uint32_t fourcc, uint32_t flags)
{
    static const struct wl_buffer_interface requests = {destroy};
    mock.imports++;
    mock.fourcc = fourcc;
    if (mock.refuses_imports)
        zwp_linux_buffer_params_v1_send_failed(params);
    else
        zwp_linux_buffer_params_v1_send_created(
            params, add_object(client, &wl_buffer_interface, 1, 0, &requests));
}

static void create_params(struct wl_client *client, struct wl_resource *dma_buf, uint32_t id)
{
    static const struct zwp_linux_buffer_params_v1_interface requests = {
        .destroy = destroy, .add = add_plane, .create = import};
    add_object(client, &zwp_linux_buffer_params_v1_interface, 3, id, &requests);
}

static void bind_dma_buf(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
    static const struct zwp_linux_dmabuf_v1_interface requests = {.destroy = destroy,
                                                                  .create_params = create_params};
    static const char formats[][4] = {"XR24", "AR24", "XB24", "AB24"};
    struct wl_resource *dma_buf =
        add_object(client, &zwp_linux_dmabuf_v1_interface, version, id, &requests);
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        uint32_t fourcc;
        memcpy(&fourcc, formats[i], sizeof(fourcc));
        zwp_linux_dmabuf_v1_send_modifier(dma_buf, fourcc, mock.modifier >> 32,
                                          (uint32_t)mock.modifier);
    }
}

static void *serve(void *display)
{
    wl_display_run(display);
    return NULL;
}

int start_mock_compositor(void)
{
    struct wl_display *display = wl_display_create();
    int ends[2];
    EXPECT(!socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends));
    EXPECT(!wl_display_init_shm(display));
    wl_global_create(display, &wl_compositor_interface, 4, NULL, bind_compositor);
    wl_global_create(display, &zwp_linux_dmabuf_v1_interface, 3, NULL, bind_dma_buf);
    EXPECT(wl_client_create(display, ends[0]));
    pthread_t thread;
    EXPECT(!pthread_create(&thread, NULL, serve, display));
    pthread_detach(thread);
    return ends[1];
}
