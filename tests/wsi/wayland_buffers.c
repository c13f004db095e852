/* What a compositor is sent. No GL here exports a dma-buf, so that call of EGL's is a mock too. */
#include <epoxy/egl.h>
#include <sys/mman.h>

#include "wsi/mock_compositor.h"
#include "wsi/wayland_window.h"

#define TILED UINT64_C(0x0100000000000001)
#define IMPLICIT UINT64_C(0x00ffffffffffffff)
#define STRIDE 256

static uint64_t exported_modifier;
static GLuint first_exported;
static uint32_t copied_pixel;

static uint32_t fourcc(const char code[4])
{
    uint32_t value;
    memcpy(&value, code, sizeof(value));
    return value;
}

#define REAL(name) ((__typeof__(name))eglGetProcAddress(#name))

static const char *query_string(EGLDisplay egl, EGLint name)
{
    const char *real = REAL(eglQueryString)(egl, name);
    return egl && real && name == EGL_EXTENSIONS ? text("%s EGL_MESA_image_dma_buf_export", real)
                                                 : real;
}

static EGLBoolean query_export(EGLDisplay egl, EGLImageKHR image, int *code, int *planes,
                               EGLuint64KHR *modifiers)
{
    if (code)
        *code = (int)fourcc("AB24");
    if (planes)
        *planes = 1;
    if (modifiers)
        *modifiers = exported_modifier;
    return EGL_TRUE;
}

static EGLBoolean export(EGLDisplay egl, EGLImageKHR image, int *files, EGLint *strides,
                         EGLint *offsets)
{
    *files = memfd_create("dma-buf", MFD_CLOEXEC);
    *strides = STRIDE;
    *offsets = 0;
    return EGL_TRUE;
}

static EGLImageKHR note_texture(EGLDisplay egl, EGLContext context, EGLenum target,
                                EGLClientBuffer texture, const EGLint *attributes)
{
    first_exported = first_exported ? first_exported : (GLuint)(uintptr_t)texture;
    return REAL(eglCreateImageKHR)(egl, context, target, texture, attributes);
}

static void finish_and_look(void)
{
    REAL(glFinish)();
    REAL(glBindBuffer)(GL_PIXEL_PACK_BUFFER, 0);
    PFNGLGETTEXTURESUBIMAGEPROC read_texels = REAL(glGetTextureSubImage);
    if (first_exported && REAL(glIsTexture)(first_exported))
        read_texels(first_exported, 0, 0, 0, 0, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                    sizeof(copied_pixel), &copied_pixel);
}

static struct chain open_chain(uint64_t exported, uint64_t taken, struct chain chain)
{
    REQUIRE_DRAWING();
    exported_modifier = exported;
    mock.modifier = taken;
    epoxy_eglQueryString = query_string;
    epoxy_eglCreateImageKHR = note_texture;
    epoxy_eglExportDMABUFImageQueryMESA = query_export;
    epoxy_eglExportDMABUFImageMESA = export;
    epoxy_glFinish = finish_and_look;
    display = wl_display_connect_to_fd(start_mock_compositor());
    chain.surface = open_wayland_surface();
    chain.mode = MAILBOX;
    return create_chain(chain);
}

static void show(const struct chain *chain, int frames)
{
    for (int frame = 0; frame < frames; frame++) {
        VK_OK(show_color(chain, RED));
        EXPECT(wl_display_roundtrip(display) >= 0);
    }
}

/* No frame is held over, so each present's own is what the compositor gets. */
#define MOCKED WAYLAND, .unchecked = true, .environment = "VKONGL_DEBUG=wait"

TEST(wayland, a_frame_goes_by_dma_buf_where_both_sides_can, MOCKED)
{
    struct chain chain = open_chain(TILED, TILED, (struct chain){0});
    show(&chain, 5);
    EXPECT_EQ(mock.dma_buf_commits, 5);
    EXPECT_EQ(mock.imports, 2);
    EXPECT_EQ(mock.stride, STRIDE);
    EXPECT_EQ(mock.fourcc, fourcc("XR24"));
    EXPECT_EQ(copied_pixel, 0xffff0000);
    destroy_chain_and_surface(&chain);
}

TEST(wayland, a_dma_buf_is_named_for_its_order_and_alpha, MOCKED)
{
    struct chain chain = open_chain(TILED, TILED,
                                    (struct chain){
                                        .format = VK_FORMAT_R8G8B8A8_SRGB,
                                        .alpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
                                    });
    show(&chain, 1);
    EXPECT_EQ(mock.fourcc, fourcc("AB24"));
    EXPECT_EQ(copied_pixel, 0xff0000ff);
    destroy_chain_and_surface(&chain);
}

static void expect_read_back(uint64_t exported, uint64_t taken)
{
    struct chain chain = open_chain(exported, taken, (struct chain){0});
    show(&chain, 3);
    EXPECT_EQ(mock.imports, mock.refuses_imports);
    EXPECT_EQ(mock.commits, 3);
    EXPECT_EQ(mock.dma_buf_commits, 0);
    EXPECT_EQ(mock.fourcc, WL_SHM_FORMAT_XRGB8888);
    EXPECT_EQ(mock.first_pixel, 0xffff0000);
    destroy_chain_and_surface(&chain);
}

TEST(wayland, a_layout_that_the_compositor_lacks_is_read_back, MOCKED)
{
    expect_read_back(TILED, 0);
}

TEST(wayland, an_implicit_layout_of_another_gpu_is_read_back, MOCKED)
{
    expect_read_back(IMPLICIT, IMPLICIT);
}

TEST(wayland, a_refused_dma_buf_is_read_back, MOCKED)
{
    mock.refuses_imports = true;
    expect_read_back(TILED, TILED);
}

TEST(wayland, a_region_becomes_damage_after_the_first_frame, MOCKED)
{
    const VkPresentRegionKHR region = {1, &(VkRectLayerKHR){{1, 2}, {3, 1}}};
    struct chain chain =
        open_chain(TILED, 0,
                   (struct chain){.present_next = INFO(PresentRegionsKHR, .swapchainCount = 1,
                                                       .pRegions = &region)});
    show(&chain, 1);
    EXPECT_WORDS(mock.damage, 0, 0, 4, 4);
    show(&chain, 1);
    EXPECT_WORDS(mock.damage, 1, 2, 3, 1);
    destroy_chain_and_surface(&chain);
}
