/* Makes Direct3D 11's objects in a line each. A failure ends the program. */
#pragma once

#include "common.h"

#include <d3d11.h>

#define DEVICE(method, ...) CHECK(device->lpVtbl->method(device, __VA_ARGS__))
#define DO(method, ...) context->lpVtbl->method(context, ##__VA_ARGS__)

extern ID3D11Device *device;
extern ID3D11DeviceContext *context;

/* Has each view that its bind flags allow. */
struct texture {
    ID3D11Resource *resource;
    ID3D11ShaderResourceView *read;
    ID3D11RenderTargetView *target;
    ID3D11DepthStencilView *depth;
    ID3D11UnorderedAccessView *write;
    unsigned width, height;
};

struct program {
    ID3D11InputLayout *layout;
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;
};

IDXGISwapChain *create_device(D3D_FEATURE_LEVEL level);
/* The stage is "vs", "ps" and so on. */
ID3DBlob *compile_stage(const char *entry, const char *stage);
#define CODE(blob) ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob)

struct program create_program(const char *vertex, const char *pixel,
                              const D3D11_INPUT_ELEMENT_DESC *inputs, unsigned input_count);
ID3D11Buffer *create_buffer(D3D11_BUFFER_DESC description, const void *contents);
/* Sizes, counts and levels that are left 0 are those of a plain picture. */
struct texture create_texture(D3D11_TEXTURE2D_DESC description,
                              const D3D11_SUBRESOURCE_DATA *levels);
struct texture create_target(DXGI_FORMAT format, unsigned samples);
struct texture create_depth(unsigned width, unsigned height, unsigned samples);
ID3D11Asynchronous *begin_query(D3D11_QUERY kind);

void use(const struct program *program, D3D11_PRIMITIVE_TOPOLOGY topology);
void set_viewport(unsigned width, unsigned height);
/* Binds and clears. Each may be NULL. */
void start_pass(const struct texture *first, const struct texture *second,
                const struct texture *depth);
void refill(ID3D11Buffer *buffer, const void *contents, size_t size);
void set_parameter(float x, float y, float z, float w);
void fill_screen(const struct program *program);
void await_query(ID3D11Asynchronous *query, void *result, unsigned size);
/* The texture is BGRA. */
void save(const char *name, const struct texture *texture);
