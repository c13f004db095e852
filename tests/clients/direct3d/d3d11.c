/* Usage: d3d11.exe 10_0|11_0 [FRAMES]. Draws the passes of a game at that feature level, or times
 * so many frames of its world. */
#include "d3d11_kit.h"

#include <stdlib.h>
#include <string.h>

enum {
    PARTICLES = 200,
    PARTICLE_SIZE = 32,
    MARKS = 16
};

static struct texture screen, depth, bricks, sky, shadows, hdr, normals;
static struct program show, light, cast, tone_map;
static ID3D11Buffer *instances;
static ID3D11SamplerState *samplers[2];

static ID3D11RasterizerState *rasterizer(D3D11_CULL_MODE cull, float slope_bias)
{
    /* A shadow caster is clamped to the depth range, and not clipped by it. */
    D3D11_RASTERIZER_DESC description = {.FillMode = D3D11_FILL_SOLID,
                                         .CullMode = cull,
                                         .DepthBias = slope_bias ? 20000 : 0,
                                         .SlopeScaledDepthBias = slope_bias,
                                         .DepthClipEnable = !slope_bias};
    ID3D11RasterizerState *state;
    DEVICE(CreateRasterizerState, &description, &state);
    return state;
}

static void set_blending(D3D11_BLEND source, D3D11_BLEND destination)
{
    D3D11_BLEND_DESC description = {
        .RenderTarget[0] = {TRUE, source, destination, D3D11_BLEND_OP_ADD, D3D11_BLEND_ONE,
                            D3D11_BLEND_ZERO, D3D11_BLEND_OP_ADD, D3D11_COLOR_WRITE_ENABLE_ALL}};
    ID3D11BlendState *state;
    DEVICE(CreateBlendState, &description, &state);
    DO(OMSetBlendState, state, NULL, ~0u);
}

static void set_stencil(BOOL test_depth, D3D11_COMPARISON_FUNC test, D3D11_STENCIL_OP on_pass)
{
    D3D11_DEPTH_STENCILOP_DESC face = {D3D11_STENCIL_OP_KEEP, D3D11_STENCIL_OP_KEEP, on_pass, test};
    D3D11_DEPTH_STENCIL_DESC description = {
        test_depth, D3D11_DEPTH_WRITE_MASK_ALL, D3D11_COMPARISON_LESS, TRUE, 0xff, 0xff, face,
        face};
    ID3D11DepthStencilState *state;
    DEVICE(CreateDepthStencilState, &description, &state);
    DO(OMSetDepthStencilState, state, 1);
}

static void create_samplers(void)
{
    D3D11_SAMPLER_DESC description = {.Filter = D3D11_FILTER_MIN_MAG_MIP_LINEAR,
                                      .ComparisonFunc = D3D11_COMPARISON_LESS_EQUAL,
                                      .BorderColor = {1, 1, 1, 1},
                                      .MaxLOD = D3D11_FLOAT32_MAX};
    description.AddressU = description.AddressV = description.AddressW = D3D11_TEXTURE_ADDRESS_WRAP;
    DEVICE(CreateSamplerState, &description, &samplers[0]);
    description.Filter = D3D11_FILTER_COMPARISON_MIN_MAG_LINEAR_MIP_POINT;
    description.AddressU = description.AddressV = D3D11_TEXTURE_ADDRESS_BORDER;
    DEVICE(CreateSamplerState, &description, &samplers[1]);
    DO(PSSetSamplers, 0, LENGTH(samplers), samplers);
}

static void load_bricks(void)
{
    static uint64_t blocks[4][BRICK_SIZE * BRICK_SIZE / 16];
    D3D11_SUBRESOURCE_DATA levels[LENGTH(blocks)];
    for (size_t i = 0; i < LENGTH(levels); i++) {
        levels[i] = (D3D11_SUBRESOURCE_DATA){blocks[i], (BRICK_SIZE >> i) * 2};
        make_bricks(blocks[i], levels[i].SysMemPitch, BRICK_SIZE >> i);
    }
    bricks = create_texture((D3D11_TEXTURE2D_DESC){.Width = BRICK_SIZE,
                                                   .Height = BRICK_SIZE,
                                                   .MipLevels = LENGTH(levels),
                                                   .Format = DXGI_FORMAT_BC1_UNORM_SRGB,
                                                   .Usage = D3D11_USAGE_IMMUTABLE,
                                                   .BindFlags = D3D11_BIND_SHADER_RESOURCE},
                            levels);
}

static void draw_sky(void)
{
    sky = create_texture(
        (D3D11_TEXTURE2D_DESC){.Width = SKY_SIZE,
                               .Height = SKY_SIZE,
                               .MipLevels = 4,
                               .ArraySize = 6,
                               .Format = DXGI_FORMAT_R11G11B10_FLOAT,
                               .BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE,
                               .MiscFlags = D3D11_RESOURCE_MISC_TEXTURECUBE |
                                            D3D11_RESOURCE_MISC_GENERATE_MIPS},
        NULL);
    struct program paint = create_program("whole_screen", "paint_sky", NULL, 0);
    for (unsigned face = 0; face < 6; face++) {
        D3D11_RENDER_TARGET_VIEW_DESC view = {.ViewDimension = D3D11_RTV_DIMENSION_TEXTURE2DARRAY,
                                              .Texture2DArray = {0, face, 1}};
        DEVICE(CreateRenderTargetView, sky.resource, &view, &sky.target);
        start_pass(&sky, NULL, NULL);
        set_parameter(face, 0, 0, 0);
        fill_screen(&paint);
    }
    DO(OMSetRenderTargets, 0, NULL, NULL);
    DO(GenerateMips, sky.read);
}

static struct program mesh_program(const char *vertex, const char *pixel)
{
    static const D3D11_INPUT_ELEMENT_DESC inputs[] = {
        {"POSITION", 0, DXGI_FORMAT_R32G32B32_FLOAT, 0, 0},
        {"NORMAL", 0, DXGI_FORMAT_R32G32B32_FLOAT, 0, 12},
        {"TEXCOORD", 0, DXGI_FORMAT_R32G32_FLOAT, 0, 24},
        {"TEXCOORD", 1, DXGI_FORMAT_R32G32B32A32_FLOAT, 1, 0, D3D11_INPUT_PER_INSTANCE_DATA, 1},
        {"COLOR", 0, DXGI_FORMAT_R8G8B8A8_UNORM, 1, 16, D3D11_INPUT_PER_INSTANCE_DATA, 1},
    };
    return create_program(vertex, pixel, inputs, LENGTH(inputs));
}

static void bind_meshes(void)
{
    const struct meshes *data = meshes();
    ID3D11Buffer *vertices = create_buffer(
        (D3D11_BUFFER_DESC){sizeof data->vertices, D3D11_USAGE_IMMUTABLE, D3D11_BIND_VERTEX_BUFFER},
        data->vertices);
    ID3D11Buffer *indices = create_buffer(
        (D3D11_BUFFER_DESC){sizeof data->indices, D3D11_USAGE_IMMUTABLE, D3D11_BIND_INDEX_BUFFER},
        data->indices);
    instances =
        create_buffer((D3D11_BUFFER_DESC){sizeof(struct instance[TORI + 1]), D3D11_USAGE_DYNAMIC,
                                          D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE},
                      NULL);
    DO(IASetVertexBuffers, 0, 2, (ID3D11Buffer *[]){vertices, instances},
       (UINT[]){sizeof(struct vertex), sizeof(struct instance)}, (UINT[]){0, 0});
    DO(IASetIndexBuffer, indices, DXGI_FORMAT_R16_UINT, 0);
}

static void draw_lit_meshes(void)
{
    use(&light, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    DO(RSSetState, rasterizer(D3D11_CULL_BACK, 0));
    DO(PSSetShaderResources, 0, 3,
       (ID3D11ShaderResourceView *[]){bricks.read, shadows.read, sky.read});
    set_stencil(TRUE, D3D11_COMPARISON_ALWAYS, D3D11_STENCIL_OP_REPLACE);
    DO(DrawIndexedInstanced, TORUS_INDICES, TORI, 0, 0, 0);
    DO(OMSetDepthStencilState, NULL, 0);
    DO(DrawIndexedInstanced, FLOOR_INDICES, 1, TORUS_INDICES, 0, TORI);
}

static void save_through_screen(const char *name, const struct texture *texture)
{
    start_pass(&screen, NULL, NULL);
    DO(PSSetShaderResources, 0, 1, &texture->read);
    fill_screen(&show);
    save(name, &screen);
}

static void prepare_world(void)
{
    cast = mesh_program("cast_shadow", NULL);
    tone_map = create_program("whole_screen", "tone_map", NULL, 0);
    normals = create_target(DXGI_FORMAT_R10G10B10A2_UNORM, 1);
}

/* Returns the query of its visible samples. */
static ID3D11Asynchronous *draw_frame(int frame)
{
    struct instance placed[TORI + 1];
    place_instances(placed, frame);
    refill(instances, placed, sizeof placed);

    start_pass(NULL, NULL, &shadows);
    use(&cast, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    DO(RSSetState, rasterizer(D3D11_CULL_NONE, 2));
    DO(DrawIndexedInstanced, TORUS_INDICES, TORI, 0, 0, 0);

    start_pass(&hdr, &normals, &depth);
    ID3D11Asynchronous *visible = begin_query(D3D11_QUERY_OCCLUSION);
    draw_lit_meshes();
    DO(End, visible);

    start_pass(&screen, NULL, NULL);
    DO(PSSetShaderResources, 0, 5,
       (ID3D11ShaderResourceView *[]){hdr.read, NULL, NULL, normals.read, depth.read});
    fill_screen(&tone_map);
    return visible;
}

/* Returns once the last is drawn. */
static void present_frames(IDXGISwapChain *swapchain, int count)
{
    for (int frame = 0; frame < count; frame++) {
        ID3D11Asynchronous *visible = draw_frame(frame);
        CHECK(IDXGISwapChain_Present(swapchain, 0, 0));
        if (frame == count - 1)
            await_query(visible, &(UINT64){0}, sizeof(UINT64));
        ID3D11Asynchronous_Release(visible);
    }
}

static void time_world(IDXGISwapChain *swapchain, int frames, uint64_t start_us)
{
    present_frames(swapchain, 1);
    report_count("first_frame_us", now_us() - start_us);
    present_frames(swapchain, frames / 10);
    start_us = now_us();
    present_frames(swapchain, frames);
    report_count("each_frame_us", (now_us() - start_us) / frames);
}

/* Several frames are in flight, each with its own contents in the same dynamic buffers. */
static void draw_world(IDXGISwapChain *swapchain)
{
    struct texture first_frame = create_target(DXGI_FORMAT_B8G8R8A8_UNORM, 1);
    ID3D11Asynchronous *visible = NULL;
    for (int frame = 0; frame < FRAMES; frame++) {
        visible = draw_frame(frame);
        if (frame == 0)
            DO(CopyResource, first_frame.resource, screen.resource);
        if (frame == FRAMES - 1)
            save("world", &screen);
        CHECK(IDXGISwapChain_Present(swapchain, 0, 0));
    }
    save("first_frame", &first_frame);
    save_through_screen("normals", &normals);
    UINT64 samples;
    await_query(visible, &samples, sizeof samples);
    report_count("visible_samples", samples);
}

static void draw_multisampled(void)
{
    struct texture colour = create_target(DXGI_FORMAT_R8G8B8A8_UNORM, 4);
    struct texture resolved = create_target(DXGI_FORMAT_R8G8B8A8_UNORM, 1);
    struct texture samples_depth = create_depth(WIDTH, HEIGHT, 4);
    struct program tint = create_program("whole_screen", "tint", NULL, 0);

    start_pass(&colour, NULL, &samples_depth);
    draw_lit_meshes();
    set_stencil(FALSE, D3D11_COMPARISON_EQUAL, D3D11_STENCIL_OP_KEEP);
    set_blending(D3D11_BLEND_SRC_ALPHA, D3D11_BLEND_INV_SRC_ALPHA);
    set_parameter(1, 0.5f, 0, 0.4f);
    fill_screen(&tint);
    DO(OMSetBlendState, NULL, NULL, ~0u);
    DO(OMSetDepthStencilState, NULL, 0);
    DO(ResolveSubresource, resolved.resource, 0, colour.resource, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    save_through_screen("multisampled", &resolved);
}

static void capture_into(ID3D11Buffer *buffer, const char *shader, UINT offset)
{
    static const D3D11_SO_DECLARATION_ENTRY outputs[] = {{0, "POSITION", 0, 0, 4, 0},
                                                         {0, "TEXCOORD", 0, 0, 4, 0}};
    ID3D11GeometryShader *capture = NULL;
    if (shader) {
        ID3DBlob *code = compile_stage(shader, "vs");
        DEVICE(CreateGeometryShaderWithStreamOutput, CODE(code), outputs, LENGTH(outputs),
               &(UINT){PARTICLE_SIZE}, 1, D3D11_SO_NO_RASTERIZED_STREAM, NULL, &capture);
    }
    DO(GSSetShader, capture, NULL, 0);
    DO(SOSetTargets, 1, &buffer, &offset);
}

static void read_particles(ID3D11Buffer *buffer)
{
    DO(IASetVertexBuffers, 0, 1, &buffer, &(UINT){PARTICLE_SIZE}, &(UINT){0});
}

/* Stream output moves them from one buffer to the other. */
static void draw_particles(void)
{
    D3D11_INPUT_ELEMENT_DESC inputs[] = {{"POSITION", 0, DXGI_FORMAT_R32G32B32A32_FLOAT, 0, 0},
                                         {"TEXCOORD", 0, DXGI_FORMAT_R32G32B32A32_FLOAT, 0, 16}};
    struct program emit = create_program("emit", NULL, NULL, 0);
    struct program fly = create_program("fly", NULL, inputs, LENGTH(inputs));
    for (size_t i = 0; i < LENGTH(inputs); i++) {
        inputs[i].InputSlotClass = D3D11_INPUT_PER_INSTANCE_DATA;
        inputs[i].InstanceDataStepRate = 1;
    }
    struct program sparks = create_program("spark", "paint_sprite", inputs, LENGTH(inputs));
    ID3D11Buffer *buffers[2];
    for (size_t i = 0; i < LENGTH(buffers); i++)
        buffers[i] =
            create_buffer((D3D11_BUFFER_DESC){PARTICLES * PARTICLE_SIZE, D3D11_USAGE_DEFAULT,
                                              D3D11_BIND_VERTEX_BUFFER | D3D11_BIND_STREAM_OUTPUT},
                          NULL);

    start_pass(&screen, NULL, NULL);
    use(&emit, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    ID3D11Asynchronous *written = begin_query(D3D11_QUERY_SO_STATISTICS);
    capture_into(buffers[0], "emit", 0);
    DO(Draw, PARTICLES / 4, 0);
    capture_into(NULL, NULL, 0);
    capture_into(buffers[0], "emit", -1); /* appends more than fits */
    DO(Draw, PARTICLES, 0);
    DO(End, written);

    use(&fly, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    for (int step = 0; step < 2; step++) {
        read_particles(NULL);
        capture_into(buffers[!step], "fly", 0);
        read_particles(buffers[step]);
        if (step == 0)
            DO(Draw, PARTICLES, 0);
        else
            DO(DrawAuto); /* does nothing in Wine's own renderer */
    }
    capture_into(NULL, NULL, 0);

    use(&sparks, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    DO(RSSetState, rasterizer(D3D11_CULL_NONE, 0));
    set_blending(D3D11_BLEND_ONE, D3D11_BLEND_ONE);
    for (size_t i = 0; i < LENGTH(buffers); i++) {
        read_particles(buffers[i]);
        DO(DrawInstanced, 4, PARTICLES, 0, 0);
    }
    DO(OMSetBlendState, NULL, NULL, ~0u);
    save("particles", &screen);

    D3D11_QUERY_DATA_SO_STATISTICS statistics;
    await_query(written, &statistics, sizeof statistics);
    report_count("particles_written", statistics.NumPrimitivesWritten);
    report_count("particles_offered", statistics.PrimitivesStorageNeeded);
}

static void draw_terrain(void)
{
    struct program terrain = create_program("control_point", "paint_sprite", NULL, 0);
    ID3D11HullShader *hull;
    ID3D11DomainShader *domain;
    ID3DBlob *code = compile_stage("hull", "hs");
    DEVICE(CreateHullShader, CODE(code), NULL, &hull);
    code = compile_stage("raise", "ds");
    DEVICE(CreateDomainShader, CODE(code), NULL, &domain);

    start_pass(&screen, NULL, &depth);
    use(&terrain, D3D11_PRIMITIVE_TOPOLOGY_4_CONTROL_POINT_PATCHLIST);
    DO(HSSetShader, hull, NULL, 0);
    DO(DSSetShader, domain, NULL, 0);
    DO(DSSetShaderResources, 2, 1, &sky.read);
    DO(DSSetSamplers, 0, 1, samplers);
    DO(RSSetState, rasterizer(D3D11_CULL_FRONT, 0));
    set_parameter(8, 12, 0, 0);
    DO(Draw, 4 * 4, 0);
    DO(HSSetShader, NULL, NULL, 0);
    DO(DSSetShader, NULL, NULL, 0);
    DO(RSSetState, rasterizer(D3D11_CULL_NONE, 0));
    save("terrain", &screen);
}

static ID3D11UnorderedAccessView *buffer_view(ID3D11Buffer *buffer, DXGI_FORMAT format, UINT count)
{
    D3D11_UNORDERED_ACCESS_VIEW_DESC description = {format, D3D11_UAV_DIMENSION_BUFFER,
                                                    .Buffer.NumElements = count};
    ID3D11UnorderedAccessView *view;
    DEVICE(CreateUnorderedAccessView, (ID3D11Resource *)buffer, &description, &view);
    return view;
}

static void dispatch(const char *entry, unsigned x, unsigned y)
{
    ID3D11ComputeShader *shader;
    ID3DBlob *code = compile_stage(entry, "cs");
    DEVICE(CreateComputeShader, CODE(code), NULL, &shader);
    DO(CSSetShader, shader, NULL, 0);
    DO(Dispatch, x, y, 1);
}

/* One shader filters the world's picture, and another plans an indirect draw over it. */
static void draw_computed(void)
{
    UINT both_ways = D3D11_BIND_UNORDERED_ACCESS | D3D11_BIND_SHADER_RESOURCE;
    struct texture edges = create_texture(
        (D3D11_TEXTURE2D_DESC){.Format = DXGI_FORMAT_R8G8B8A8_UNORM, .BindFlags = both_ways}, NULL);
    ID3D11Buffer *marks =
        create_buffer((D3D11_BUFFER_DESC){MARKS * 16, D3D11_USAGE_DEFAULT, both_ways}, NULL);
    ID3D11Buffer *arguments =
        create_buffer((D3D11_BUFFER_DESC){16, D3D11_USAGE_DEFAULT, D3D11_BIND_UNORDERED_ACCESS,
                                          .MiscFlags = D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS},
                      NULL);
    ID3D11UnorderedAccessView *written[] = {
        edges.write, buffer_view(arguments, DXGI_FORMAT_R32_UINT, 4),
        buffer_view(marks, DXGI_FORMAT_R32G32B32A32_FLOAT, MARKS)};
    DO(CSSetUnorderedAccessViews, 0, LENGTH(written), written, NULL);
    DO(CSSetShaderResources, 0, 1, &hdr.read);
    dispatch("find_edges", WIDTH / 8, HEIGHT / 8);
    dispatch("plan_marks", 1, 1);
    memset(written, 0, sizeof written);
    DO(CSSetUnorderedAccessViews, 0, LENGTH(written), written, NULL);
    save_through_screen("edges", &edges);

    D3D11_SHADER_RESOURCE_VIEW_DESC description = {
        DXGI_FORMAT_R32G32B32A32_FLOAT, D3D11_SRV_DIMENSION_BUFFER, .Buffer.NumElements = MARKS};
    ID3D11ShaderResourceView *table;
    DEVICE(CreateShaderResourceView, (ID3D11Resource *)marks, &description, &table);
    struct program place = create_program("place_mark", "paint_sprite", NULL, 0);
    start_pass(&screen, NULL, NULL);
    use(&place, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    DO(VSSetShaderResources, 5, 1, &table);
    DO(DrawInstancedIndirect, arguments, 0);
    save("marks", &screen);
}

int main(int argc, char **argv)
{
    const uint64_t start_us = now_us();
    const int timed_frames = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 0;
    BOOL level_11 = argc > 1 && !strcmp(argv[1], "11_0");
    IDXGISwapChain *swapchain =
        create_device(level_11 ? D3D_FEATURE_LEVEL_11_0 : D3D_FEATURE_LEVEL_10_0);
    screen = (struct texture){.width = WIDTH, .height = HEIGHT};
    CHECK(IDXGISwapChain_GetBuffer(swapchain, 0, &IID_ID3D11Resource, (void **)&screen.resource));
    DEVICE(CreateRenderTargetView, screen.resource, NULL, &screen.target);
    depth = create_depth(WIDTH, HEIGHT, 1);
    shadows = create_depth(SHADOW_SIZE, SHADOW_SIZE, 1);
    hdr = create_target(DXGI_FORMAT_R16G16B16A16_FLOAT, 1);
    show = create_program("whole_screen", "show", NULL, 0);
    light = mesh_program("place", "light");
    create_samplers();
    load_bricks();
    bind_meshes();
    prepare_world();
    if (timed_frames > 0) {
        draw_sky();
        time_world(swapchain, timed_frames, start_us);
        return 0;
    }

    ID3D11Asynchronous *start = begin_query(D3D11_QUERY_TIMESTAMP);
    DO(End, start);
    draw_sky();
    draw_world(swapchain);
    draw_multisampled();
    draw_particles();
    if (level_11) {
        draw_terrain();
        draw_computed();
    }
    ID3D11Asynchronous *end = begin_query(D3D11_QUERY_TIMESTAMP);
    DO(End, end);
    UINT64 times[2];
    await_query(start, &times[0], sizeof *times);
    await_query(end, &times[1], sizeof *times);
    report_count("time_passes", times[1] > times[0]);
    return 0;
}
