#include "common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const float TURN = 6.2831853f;

void check(HRESULT result, const char *call)
{
    if (FAILED(result)) {
        printf("%s: %#lx\n", call, result);
        exit(1);
    }
}

HWND open_window(void)
{
    RegisterClassA(&(WNDCLASSA){.lpfnWndProc = DefWindowProcA, .lpszClassName = "scene"});
    return CreateWindowA("scene", "scene", WS_POPUP | WS_VISIBLE, 0, 0, WIDTH, HEIGHT, NULL, NULL,
                         NULL, NULL);
}

ID3DBlob *compile(const char *file, const char *entry, const char *profile)
{
    WCHAR path[MAX_PATH];
    mbstowcs(path, file, MAX_PATH);
    ID3DBlob *code = NULL, *errors = NULL;
    HRESULT result = D3DCompileFromFile(path, NULL, D3D_COMPILE_STANDARD_FILE_INCLUDE, entry,
                                        profile, 0, 0, &code, &errors);
    if (FAILED(result) && errors)
        puts(ID3D10Blob_GetBufferPointer(errors));
    check(result, entry);
    return code;
}

void save_bgra(const char *name, const void *pixels, unsigned pitch)
{
    static uint8_t rgb[HEIGHT][WIDTH][3];
    for (unsigned y = 0; y < HEIGHT; y++)
        for (unsigned x = 0; x < WIDTH; x++)
            for (unsigned c = 0; c < 3; c++)
                rgb[y][x][c] = ((const uint8_t *)pixels)[y * pitch + x * 4 + 2 - c];

    char path[MAX_PATH];
    snprintf(path, sizeof path, "%s.ppm", name);
    FILE *file = fopen(path, "wb");
    check(file ? S_OK : E_FAIL, path);
    fprintf(file, "P6 %d %d 255\n", WIDTH, HEIGHT);
    fwrite(rgb, sizeof rgb, 1, file);
    fclose(file);
}

void report_count(const char *name, uint64_t value)
{
    printf("count %s %llu\n", name, value);
    fflush(stdout);
}

uint64_t now_us(void)
{
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return (uint64_t)(1e6 * ticks.QuadPart / frequency.QuadPart);
}

static uint16_t *add_quad(uint16_t *indices, int first, int row)
{
    const int corners[] = {0, 1, row, row, 1, row + 1};
    for (size_t i = 0; i < LENGTH(corners); i++)
        *indices++ = first + corners[i];
    return indices;
}

const struct meshes *meshes(void)
{
    static struct meshes made;
    struct vertex *vertex = made.vertices;
    uint16_t *index = made.indices;
    for (int ring = 0; ring <= RINGS; ring++) {
        for (int side = 0; side <= SIDES; side++) {
            float u = (float)ring / RINGS, v = (float)side / SIDES;
            float x = cosf(u * TURN), z = sinf(u * TURN), out = cosf(v * TURN), up = sinf(v * TURN);
            if (ring < RINGS && side < SIDES)
                index = add_quad(index, vertex - made.vertices, SIDES + 1);
            float radius = 0.6f + 0.25f * out;
            *vertex++ = (struct vertex){
                {x * radius, 0.25f * up, z * radius}, {x * out, up, z * out}, {u * 2, v}};
        }
    }
    add_quad(index, vertex - made.vertices, 2);
    for (int corner = 0; corner < 4; corner++) {
        float u = corner >> 1, v = corner & 1;
        *vertex++ = (struct vertex){{u * 7 - 3.5f, 0, v * 7 - 3.5f}, {0, 1, 0}, {u * 2, v * 2}};
    }
    return &made;
}

void place_instances(struct instance instances[TORI + 1], int frame)
{
    static const uint32_t colours[TORI] = {0xffff5040, 0xff50ff40, 0xff5060ff,
                                           0xffffe040, 0xff40e0ff, 0xffff60e0};
    for (int i = 0; i < TORI; i++) {
        float angle = TURN * i / TORI + 0.3f * frame;
        instances[i] = (struct instance){
            {2 * cosf(angle), 1 + 0.1f * i, 2 * sinf(angle)}, 0.5f * i + frame, colours[i]};
    }
    instances[TORI] = (struct instance){.colour = 0xffd0d0d0};
}

void make_bricks(void *blocks, unsigned pitch, unsigned size)
{
    for (unsigned y = 0; y < (size + 3) / 4; y++) {
        uint32_t *block = (uint32_t *)((char *)blocks + y * pitch);
        for (unsigned x = 0; x < (size + 3) / 4; x++, block += 2) {
            /* With the lesser colour first, index 3 is a hole. */
            block[0] = 0xffff0000 | (0x8410 + (x << 11) + (y << 6) + size / 4);
            block[1] = (x + y) % 3 ? 0x5a16a594 : 0x55ffff00;
        }
    }
}
