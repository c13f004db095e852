/* Draws the passes of a Direct3D 9 game: with shaders, and with the fixed functions. */
#include "common.h"

#include <d3d9.h>
#include <string.h>

#define DO(method, ...) CHECK(device->lpVtbl->method(device, ##__VA_ARGS__))
#define STATE(name, value) DO(SetRenderState, D3DRS_##name, value)

struct program {
    IDirect3DVertexShader9 *vertex;
    IDirect3DPixelShader9 *pixel;
};

struct target {
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *surface;
};

static IDirect3DDevice9 *device;
static IDirect3DSurface9 *screen, *depth;
static IDirect3DTexture9 *bricks;
static IDirect3DCubeTexture9 *sky;
static IDirect3DVertexBuffer9 *vertices, *instances;
static IDirect3DVertexDeclaration9 *mesh_layout;

static DWORD bits(float value)
{
    DWORD word;
    memcpy(&word, &value, sizeof word);
    return word;
}

static struct program create_program(const char *vertex, const char *pixel)
{
    struct program program;
    ID3DBlob *code = compile("d3d9.hlsl", vertex, "vs_3_0");
    DO(CreateVertexShader, ID3D10Blob_GetBufferPointer(code), &program.vertex);
    code = compile("d3d9.hlsl", pixel, "ps_3_0");
    DO(CreatePixelShader, ID3D10Blob_GetBufferPointer(code), &program.pixel);
    return program;
}

static void use(struct program program)
{
    DO(SetVertexShader, program.vertex);
    DO(SetPixelShader, program.pixel);
}

static struct target create_target(unsigned width, unsigned height, DWORD usage, D3DFORMAT format)
{
    struct target target;
    DO(CreateTexture, width, height, 1, usage, format, D3DPOOL_DEFAULT, &target.texture, NULL);
    CHECK(IDirect3DTexture9_GetSurfaceLevel(target.texture, 0, &target.surface));
    return target;
}

static void start_pass(IDirect3DSurface9 *colour, IDirect3DSurface9 *with_depth)
{
    for (int unit = 0; unit < 3; unit++)
        DO(SetTexture, unit, NULL);
    DO(SetRenderTarget, 0, colour);
    DO(SetDepthStencilSurface, with_depth);
    DO(Clear, 0, NULL, D3DCLEAR_TARGET | (with_depth ? D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL : 0),
       0xff000000, 1, 0);
}

static void set_texture(int unit, void *texture)
{
    DO(SetTexture, unit, texture);
    DO(SetSamplerState, unit, D3DSAMP_MINFILTER, D3DTEXF_LINEAR);
    DO(SetSamplerState, unit, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR);
    DO(SetSamplerState, unit, D3DSAMP_MIPFILTER, D3DTEXF_LINEAR);
}

static void fill_screen(struct program program)
{
    static const float fan[][5] = {
        {-1, 1, 0, 0, 0}, {1, 1, 0, 1, 0}, {1, -1, 0, 1, 1}, {-1, -1, 0, 0, 1}};
    use(program);
    DO(SetFVF, D3DFVF_XYZ | D3DFVF_TEX1);
    DO(DrawPrimitiveUP, D3DPT_TRIANGLEFAN, 2, fan, sizeof *fan);
}

static void save(const char *name, IDirect3DSurface9 *surface)
{
    IDirect3DSurface9 *copy;
    D3DLOCKED_RECT locked;
    DO(CreateOffscreenPlainSurface, WIDTH, HEIGHT, D3DFMT_X8R8G8B8, D3DPOOL_SYSTEMMEM, &copy, NULL);
    DO(GetRenderTargetData, surface, copy);
    CHECK(IDirect3DSurface9_LockRect(copy, &locked, NULL, D3DLOCK_READONLY));
    save_bgra(name, locked.pBits, locked.Pitch);
    IDirect3DSurface9_UnlockRect(copy);
    IDirect3DSurface9_Release(copy);
}

static void fill(IDirect3DVertexBuffer9 *buffer, const void *contents, size_t size, DWORD flags)
{
    void *mapped;
    CHECK(IDirect3DVertexBuffer9_Lock(buffer, 0, 0, &mapped, flags));
    memcpy(mapped, contents, size);
    IDirect3DVertexBuffer9_Unlock(buffer);
}

static void load_meshes(void)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION, 0},
        {0, 12, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_NORMAL, 0},
        {0, 24, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD, 0},
        {1, 0, D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_TEXCOORD, 1},
        {1, 16, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR, 0},
        D3DDECL_END(),
    };
    DO(CreateVertexDeclaration, elements, &mesh_layout);

    const struct meshes *data = meshes();
    DO(CreateVertexBuffer, sizeof data->vertices, 0, 0, D3DPOOL_MANAGED, &vertices, NULL);
    fill(vertices, data->vertices, sizeof data->vertices, 0);
    DO(CreateVertexBuffer, sizeof(struct instance[TORI + 1]), D3DUSAGE_DYNAMIC | D3DUSAGE_WRITEONLY,
       0, D3DPOOL_DEFAULT, &instances, NULL);

    IDirect3DIndexBuffer9 *indices;
    void *mapped;
    DO(CreateIndexBuffer, sizeof data->indices, 0, D3DFMT_INDEX16, D3DPOOL_MANAGED, &indices, NULL);
    CHECK(IDirect3DIndexBuffer9_Lock(indices, 0, 0, &mapped, 0));
    memcpy(mapped, data->indices, sizeof data->indices);
    IDirect3DIndexBuffer9_Unlock(indices);
    DO(SetIndices, indices);
}

static void load_bricks(void)
{
    DO(CreateTexture, BRICK_SIZE, BRICK_SIZE, 0, 0, D3DFMT_DXT1, D3DPOOL_MANAGED, &bricks, NULL);
    for (unsigned level = 0; BRICK_SIZE >> level; level++) {
        D3DLOCKED_RECT locked;
        CHECK(IDirect3DTexture9_LockRect(bricks, level, &locked, NULL, 0));
        make_bricks(locked.pBits, locked.Pitch, BRICK_SIZE >> level);
        IDirect3DTexture9_UnlockRect(bricks, level);
    }
}

static void draw_sky(void)
{
    DO(CreateCubeTexture, SKY_SIZE, 0, D3DUSAGE_RENDERTARGET | D3DUSAGE_AUTOGENMIPMAP,
       D3DFMT_X8R8G8B8, D3DPOOL_DEFAULT, &sky, NULL);
    struct program paint = create_program("pass_on", "paint_sky");
    for (int face = 0; face < 6; face++) {
        IDirect3DSurface9 *surface;
        CHECK(IDirect3DCubeTexture9_GetCubeMapSurface(sky, face, 0, &surface));
        start_pass(surface, NULL);
        DO(SetPixelShaderConstantF, 0, (float[4]){face}, 1);
        fill_screen(paint);
    }
}

static void draw_indexed(unsigned first, unsigned count)
{
    DO(SetStreamSource, 0, vertices, 0, sizeof(struct vertex));
    DO(DrawIndexedPrimitive, D3DPT_TRIANGLELIST, 0, 0, LENGTH(meshes()->vertices), first,
       count / 3);
}

static void draw_instances(unsigned first, unsigned count, unsigned instance, unsigned copies)
{
    DO(SetVertexDeclaration, mesh_layout);
    DO(SetStreamSource, 1, instances, instance * sizeof(struct instance), sizeof(struct instance));
    DO(SetStreamSourceFreq, 0, D3DSTREAMSOURCE_INDEXEDDATA | copies);
    DO(SetStreamSourceFreq, 1, D3DSTREAMSOURCE_INSTANCEDATA | 1);
    draw_indexed(first, count);
    DO(SetStreamSourceFreq, 0, 1);
    DO(SetStreamSourceFreq, 1, 1);
}

static void draw_world(void)
{
    struct program cast = create_program("cast_shadow", "nothing");
    struct program light = create_program("place", "light");
    struct program tone_map = create_program("pass_on", "tone_map");
    struct target hdr = create_target(WIDTH, HEIGHT, D3DUSAGE_RENDERTARGET, D3DFMT_A16B16G16R16F);
    struct target first = create_target(WIDTH, HEIGHT, D3DUSAGE_RENDERTARGET, D3DFMT_X8R8G8B8);
    struct target unseen =
        create_target(SHADOW_SIZE, SHADOW_SIZE, D3DUSAGE_RENDERTARGET, D3DFMT_R5G6B5);
    struct target shadows =
        create_target(SHADOW_SIZE, SHADOW_SIZE, D3DUSAGE_DEPTHSTENCIL, D3DFMT_D24S8);
    IDirect3DQuery9 *visible;
    DO(CreateQuery, D3DQUERYTYPE_OCCLUSION, &visible);

    for (int frame = 0; frame < FRAMES; frame++) {
        struct instance placed[TORI + 1];
        place_instances(placed, frame);
        fill(instances, placed, sizeof placed, D3DLOCK_DISCARD);

        start_pass(unseen.surface, shadows.surface);
        use(cast);
        STATE(DEPTHBIAS, bits(0.002f));
        STATE(SLOPESCALEDEPTHBIAS, bits(2));
        draw_instances(0, TORUS_INDICES, 0, TORI);
        STATE(DEPTHBIAS, 0);
        STATE(SLOPESCALEDEPTHBIAS, 0);

        start_pass(hdr.surface, depth);
        use(light);
        set_texture(0, bricks);
        set_texture(1, shadows.texture);
        set_texture(2, sky);
        IDirect3DQuery9_Issue(visible, D3DISSUE_BEGIN);
        draw_instances(0, TORUS_INDICES, 0, TORI);
        draw_instances(TORUS_INDICES, FLOOR_INDICES, TORI, 1);
        IDirect3DQuery9_Issue(visible, D3DISSUE_END);

        start_pass(screen, NULL);
        set_texture(0, hdr.texture);
        fill_screen(tone_map);
        if (frame == 0)
            DO(StretchRect, screen, NULL, first.surface, NULL, D3DTEXF_NONE);
        if (frame == FRAMES - 1)
            save("world", screen);
        DO(EndScene);
        DO(Present, NULL, NULL, NULL, NULL);
        DO(BeginScene);
    }
    save("first_frame", first.surface);
    DWORD samples = 0;
    while (IDirect3DQuery9_GetData(visible, &samples, sizeof samples, D3DGETDATA_FLUSH) == S_FALSE)
        Sleep(1);
    report_count("visible_samples", samples);
}

static void draw_point_sprites(void)
{
    struct {
        float x, y, z, w;
        D3DCOLOR colour;
    } points[12];
    for (size_t i = 0; i < LENGTH(points); i++) {
        points[i].x = 20 + 25 * i;
        points[i].y = 20 + 6 * (i % 3);
        points[i].z = 0;
        points[i].w = 1;
        points[i].colour = D3DCOLOR_XRGB(255, 20 * i, 255 - 20 * i);
    }
    STATE(POINTSPRITEENABLE, TRUE);
    STATE(POINTSIZE, bits(16));
    DO(SetFVF, D3DFVF_XYZRHW | D3DFVF_DIFFUSE);
    DO(DrawPrimitiveUP, D3DPT_POINTLIST, LENGTH(points), points, sizeof *points);
}

/* Lighting, fog, a clip plane and the alpha test, into a multisampled target. */
static void draw_fixed_functions(void)
{
    IDirect3DSurface9 *colour, *samples_depth;
    DO(CreateRenderTarget, WIDTH, HEIGHT, D3DFMT_X8R8G8B8, D3DMULTISAMPLE_4_SAMPLES, 0, FALSE,
       &colour, NULL);
    DO(CreateDepthStencilSurface, WIDTH, HEIGHT, D3DFMT_D24S8, D3DMULTISAMPLE_4_SAMPLES, 0, FALSE,
       &samples_depth, NULL);
    start_pass(colour, samples_depth);
    use((struct program){0});
    set_texture(0, bricks);

    D3DMATRIX view = {.m = {{1, 0, 0, 0}, {0, 0.6f, -0.8f, 0}, {0, 0.8f, 0.6f, 0}, {0, 0, 2, 1}}};
    D3DMATRIX projection = {.m = {{1.35f}, {0, 1.8f}, {0, 0, 1.1f, 1}, {0, 0, -0.55f}}};
    DO(SetTransform, D3DTS_VIEW, &view);
    DO(SetTransform, D3DTS_PROJECTION, &projection);
    DO(SetMaterial, &(D3DMATERIAL9){.Diffuse = {1, 0.8f, 0.5f, 1}, .Emissive = {0, 0.1f, 0.2f}});
    DO(SetLight, 0,
       &(D3DLIGHT9){D3DLIGHT_DIRECTIONAL, .Diffuse = {1, 1, 1, 1}, .Direction = {-1, -2, 1}});
    DO(LightEnable, 0, TRUE);
    DO(SetClipPlane, 0, (float[]){-1, 0, -1, 0.8f});
    STATE(CLIPPLANEENABLE, 1);
    STATE(FOGENABLE, TRUE);
    STATE(FOGCOLOR, 0x4060a0);
    STATE(FOGTABLEMODE, D3DFOG_EXP);
    STATE(FOGDENSITY, bits(0.3f));
    STATE(ALPHATESTENABLE, TRUE);
    STATE(ALPHAFUNC, D3DCMP_GREATER);
    STATE(ALPHAREF, 128);
    DO(SetFVF, D3DFVF_XYZ | D3DFVF_NORMAL | D3DFVF_TEX1);
    draw_indexed(0, TORUS_INDICES);
    STATE(CLIPPLANEENABLE, 0);
    STATE(FOGENABLE, FALSE);
    draw_point_sprites();

    DO(StretchRect, colour, NULL, screen, NULL, D3DTEXF_NONE);
    save("fixed_functions", screen);
}

int main(void)
{
    D3DPRESENT_PARAMETERS presentation = {
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .SwapEffect = D3DSWAPEFFECT_DISCARD,
        .hDeviceWindow = open_window(),
        .Windowed = TRUE,
        .EnableAutoDepthStencil = TRUE,
        .AutoDepthStencilFormat = D3DFMT_D24S8,
    };
    IDirect3D9 *direct3d = Direct3DCreate9(D3D_SDK_VERSION);
    check(direct3d ? S_OK : E_FAIL, "Direct3DCreate9");
    CHECK(IDirect3D9_CreateDevice(direct3d, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, NULL,
                                  D3DCREATE_HARDWARE_VERTEXPROCESSING, &presentation, &device));
    DO(GetRenderTarget, 0, &screen);
    DO(GetDepthStencilSurface, &depth);
    load_meshes();
    load_bricks();

    DO(BeginScene);
    draw_sky();
    draw_world();
    draw_fixed_functions();
    DO(EndScene);
    return 0;
}
