#include "d3d11_kit.h"

#include <stdio.h>
#include <string.h>

ID3D11Device *device;
ID3D11DeviceContext *context;

static ID3D11Buffer *parameter;

IDXGISwapChain *create_device(D3D_FEATURE_LEVEL level)
{
    DXGI_SWAP_CHAIN_DESC description = {
        .BufferDesc = {.Width = WIDTH, .Height = HEIGHT, .Format = DXGI_FORMAT_B8G8R8A8_UNORM},
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = open_window(),
        .Windowed = TRUE,
    };
    IDXGISwapChain *swapchain;
    CHECK(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, &level, 1,
                                        D3D11_SDK_VERSION, &description, &swapchain, &device, NULL,
                                        &context));
    parameter =
        create_buffer((D3D11_BUFFER_DESC){16, D3D11_USAGE_DYNAMIC, D3D11_BIND_CONSTANT_BUFFER,
                                          D3D11_CPU_ACCESS_WRITE},
                      NULL);
    DO(PSSetConstantBuffers, 0, 1, &parameter);
    DO(HSSetConstantBuffers, 0, 1, &parameter);
    return swapchain;
}

ID3DBlob *compile_stage(const char *entry, const char *stage)
{
    BOOL level_11 = ID3D11Device_GetFeatureLevel(device) >= D3D_FEATURE_LEVEL_11_0;
    char profile[8];
    snprintf(profile, sizeof profile, "%s_%d_0", stage, level_11 ? 5 : 4);
    return compile(level_11 ? "d3d11_level_11.hlsl" : "d3d11.hlsl", entry, profile);
}

struct program create_program(const char *vertex, const char *pixel,
                              const D3D11_INPUT_ELEMENT_DESC *inputs, unsigned input_count)
{
    struct program program = {0};
    ID3DBlob *code = compile_stage(vertex, "vs");
    DEVICE(CreateVertexShader, CODE(code), NULL, &program.vertex);
    if (inputs)
        DEVICE(CreateInputLayout, inputs, input_count, CODE(code), &program.layout);
    if (pixel) {
        code = compile_stage(pixel, "ps");
        DEVICE(CreatePixelShader, CODE(code), NULL, &program.pixel);
    }
    return program;
}

ID3D11Buffer *create_buffer(D3D11_BUFFER_DESC description, const void *contents)
{
    ID3D11Buffer *buffer;
    DEVICE(CreateBuffer, &description, contents ? &(D3D11_SUBRESOURCE_DATA){contents} : NULL,
           &buffer);
    return buffer;
}

struct texture create_texture(D3D11_TEXTURE2D_DESC description,
                              const D3D11_SUBRESOURCE_DATA *levels)
{
    description.Width = description.Width ? description.Width : WIDTH;
    description.Height = description.Height ? description.Height : HEIGHT;
    description.MipLevels = max(description.MipLevels, 1);
    description.ArraySize = max(description.ArraySize, 1);
    description.SampleDesc.Count = max(description.SampleDesc.Count, 1);

    struct texture made = {.width = description.Width, .height = description.Height};
    DEVICE(CreateTexture2D, &description, levels, (ID3D11Texture2D **)&made.resource);
    if (description.BindFlags & D3D11_BIND_DEPTH_STENCIL)
        return made;
    if (description.BindFlags & D3D11_BIND_SHADER_RESOURCE)
        DEVICE(CreateShaderResourceView, made.resource, NULL, &made.read);
    if (description.BindFlags & D3D11_BIND_RENDER_TARGET)
        DEVICE(CreateRenderTargetView, made.resource, NULL, &made.target);
    if (description.BindFlags & D3D11_BIND_UNORDERED_ACCESS)
        DEVICE(CreateUnorderedAccessView, made.resource, NULL, &made.write);
    return made;
}

struct texture create_target(DXGI_FORMAT format, unsigned samples)
{
    return create_texture(
        (D3D11_TEXTURE2D_DESC){.Format = format,
                               .SampleDesc.Count = samples,
                               .BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE},
        NULL);
}

struct texture create_depth(unsigned width, unsigned height, unsigned samples)
{
    UINT readable = samples == 1 ? D3D11_BIND_SHADER_RESOURCE : 0;
    struct texture made =
        create_texture((D3D11_TEXTURE2D_DESC){.Width = width,
                                              .Height = height,
                                              .Format = DXGI_FORMAT_R24G8_TYPELESS,
                                              .SampleDesc.Count = samples,
                                              .BindFlags = D3D11_BIND_DEPTH_STENCIL | readable},
                       NULL);
    D3D11_DEPTH_STENCIL_VIEW_DESC depth = {
        .Format = DXGI_FORMAT_D24_UNORM_S8_UINT,
        .ViewDimension = readable ? D3D11_DSV_DIMENSION_TEXTURE2D : D3D11_DSV_DIMENSION_TEXTURE2DMS,
    };
    D3D11_SHADER_RESOURCE_VIEW_DESC read = {
        .Format = DXGI_FORMAT_R24_UNORM_X8_TYPELESS,
        .ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2D,
        .Texture2D.MipLevels = 1,
    };
    DEVICE(CreateDepthStencilView, made.resource, &depth, &made.depth);
    if (readable)
        DEVICE(CreateShaderResourceView, made.resource, &read, &made.read);
    return made;
}

ID3D11Asynchronous *begin_query(D3D11_QUERY kind)
{
    ID3D11Asynchronous *query;
    DEVICE(CreateQuery, &(D3D11_QUERY_DESC){kind}, (ID3D11Query **)&query);
    if (kind != D3D11_QUERY_TIMESTAMP)
        DO(Begin, query);
    return query;
}

void use(const struct program *program, D3D11_PRIMITIVE_TOPOLOGY topology)
{
    DO(IASetInputLayout, program->layout);
    DO(IASetPrimitiveTopology, topology);
    DO(VSSetShader, program->vertex, NULL, 0);
    DO(PSSetShader, program->pixel, NULL, 0);
}

void set_viewport(unsigned width, unsigned height)
{
    DO(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, width, height, 0, 1});
}

void start_pass(const struct texture *first, const struct texture *second,
                const struct texture *depth)
{
    ID3D11ShaderResourceView *none[5] = {0};
    DO(PSSetShaderResources, 0, LENGTH(none), none);

    ID3D11RenderTargetView *targets[] = {first ? first->target : NULL,
                                         second ? second->target : NULL};
    DO(OMSetRenderTargets, LENGTH(targets), targets, depth ? depth->depth : NULL);
    for (size_t i = 0; i < LENGTH(targets); i++)
        if (targets[i])
            DO(ClearRenderTargetView, targets[i], (float[]){0, 0, 0, 1});
    if (depth)
        DO(ClearDepthStencilView, depth->depth, D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 0);
    const struct texture *any = first ? first : depth;
    set_viewport(any->width, any->height);
}

void refill(ID3D11Buffer *buffer, const void *contents, size_t size)
{
    D3D11_MAPPED_SUBRESOURCE mapped;
    CHECK(DO(Map, (ID3D11Resource *)buffer, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped));
    memcpy(mapped.pData, contents, size);
    DO(Unmap, (ID3D11Resource *)buffer, 0);
}

void set_parameter(float x, float y, float z, float w)
{
    refill(parameter, (float[]){x, y, z, w}, 16);
}

void fill_screen(const struct program *program)
{
    use(program, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    DO(Draw, 3, 0);
}

void await_query(ID3D11Asynchronous *query, void *result, unsigned size)
{
    HRESULT status;
    while ((status = DO(GetData, query, result, size, 0)) == S_FALSE)
        Sleep(1);
    CHECK(status);
}

void save(const char *name, const struct texture *texture)
{
    struct texture staging =
        create_texture((D3D11_TEXTURE2D_DESC){.Format = DXGI_FORMAT_B8G8R8A8_UNORM,
                                              .Usage = D3D11_USAGE_STAGING,
                                              .CPUAccessFlags = D3D11_CPU_ACCESS_READ},
                       NULL);
    DO(CopyResource, staging.resource, texture->resource);
    D3D11_MAPPED_SUBRESOURCE mapped;
    CHECK(DO(Map, staging.resource, 0, D3D11_MAP_READ, 0, &mapped));
    save_bgra(name, mapped.pData, mapped.RowPitch);
    DO(Unmap, staging.resource, 0);
    ID3D11Resource_Release(staging.resource);
}
