/* What the Direct3D scenes share. They are built with mingw, and run in Wine.
 *
 * A scene writes each picture to NAME.ppm, and each count to stdout as "count NAME VALUE". */
#pragma once

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdint.h>

#define LENGTH(array) (sizeof(array) / sizeof(*(array)))
#define CHECK(call) check(call, #call)

enum {
    WIDTH = 320,
    HEIGHT = 240,
    SHADOW_SIZE = 256,
    SKY_SIZE = 32,
    BRICK_SIZE = 32,
    FRAMES = 3
};

enum {
    RINGS = 16,
    SIDES = 10,
    TORUS_INDICES = RINGS * SIDES * 6,
    FLOOR_INDICES = 6,
    TORI = 6
};

struct vertex {
    float position[3], normal[3], uv[2];
};

/* A torus, then a floor. */
struct meshes {
    struct vertex vertices[(RINGS + 1) * (SIDES + 1) + 4];
    uint16_t indices[TORUS_INDICES + FLOOR_INDICES];
};

struct instance {
    float position[3], turn;
    uint32_t colour;
};

void check(HRESULT result, const char *call);
HWND open_window(void);
ID3DBlob *compile(const char *file, const char *entry, const char *profile);
void save_bgra(const char *name, const void *pixels, unsigned pitch);
void report_count(const char *name, uint64_t value);
uint64_t now_us(void);

const struct meshes *meshes(void);
/* The tori, then the floor. */
void place_instances(struct instance instances[TORI + 1], int frame);
/* Fills one level of a BC1 texture whose blocks have holes. */
void make_bricks(void *blocks, unsigned pitch, unsigned size);
