#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "support/test.h"

void fail_at(const char *file, int line, const char *format, ...)
{
    char message[3000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    _ck_assert_failed(file, line, "failed", "%s", message);
    abort();
}

const char *result_name(VkResult result)
{
#define NAME(value) {value, #value},
    static const struct {
        VkResult result;
        const char *name;
    } names[] = {RESULTS(NAME)};
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        if (names[i].result == result)
            return names[i].name;
    }
    return text("%d", result);
}

void expect_equal_at(const char *file, int line, const char *what, int64_t actual, int64_t expected)
{
    if (skip_check(file, line))
        return;
    if (actual != expected)
        fail_at(file, line, "%s is %" PRId64 " (0x%" PRIx64 "), not %" PRId64 " (0x%" PRIx64 ")",
                what, actual, actual, expected, expected);
}

void expect_near_at(const char *file, int line, const char *what, double actual, double expected,
                    double tolerance)
{
    if (skip_check(file, line))
        return;
    if (!(fabs(actual - expected) <= tolerance))
        fail_at(file, line, "%s is %g, not %g", what, actual, expected);
}

void expect_result_at(const char *file, int line, const char *call, VkResult actual,
                      VkResult expected)
{
    if (actual != expected)
        fail_at(file, line, "%.60s gave %s, not %s", call, result_name(actual),
                result_name(expected));
}

void expect_bytes_at(const char *file, int line, const void *actual, const void *expected,
                     size_t size)
{
    if (skip_check(file, line))
        return;
    const uint8_t *have = actual, *want = expected;
    for (size_t i = 0; i < size; i++) {
        if (have[i] != want[i])
            fail_at(file, line, "byte %zu is 0x%02x, not 0x%02x", i, have[i], want[i]);
    }
}

void expect_words_at(const char *file, int line, const void *actual, uint32_t count,
                     const uint32_t *expected)
{
    if (skip_check(file, line))
        return;
    const uint32_t *have = actual;
    for (uint32_t i = 0; i < count; i++) {
        if (have[i] != expected[i])
            fail_at(file, line, "word %u is %u (0x%x), not %u (0x%x)", i, have[i], have[i],
                    expected[i], expected[i]);
    }
}

static bool colors_match(uint32_t a, uint32_t b)
{
    for (int shift = 0; shift < 32; shift += 8) {
        if (abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff)) > 1)
            return false;
    }
    return true;
}

void expect_rect_at(const char *file, int line, struct pixels pixels, uint32_t x, uint32_t y,
                    uint32_t width, uint32_t height, uint32_t color)
{
    if (skip_check(file, line))
        return;
    if (!width || !height || x + width > pixels.width || y + height > pixels.height)
        fail_at(file, line, "the rectangle is empty or outside the image");
    for (uint32_t row = y; row < y + height; row++) {
        for (uint32_t column = x; column < x + width; column++) {
            uint32_t actual = pixel_at(pixels, column, row);
            if (!colors_match(actual, color))
                fail_at(file, line, "pixel %u,%u is %08x, not %08x", column, row, actual, color);
        }
    }
}

static char color_letter(uint32_t color)
{
    static const char letters[] = ".KRGBYCMW";
    static const uint32_t colors[] = {CLEAR,       BLACK,        RED,        GREEN, BLUE,
                                      RED | GREEN, GREEN | BLUE, RED | BLUE, WHITE};
    for (size_t i = 0; i < ARRAY_SIZE(colors); i++) {
        if (colors_match(color, colors[i]))
            return letters[i];
    }
    return '#';
}

void expect_rows_at(const char *file, int line, struct pixels pixels, uint32_t row_count,
                    const char *const *rows)
{
    if (skip_check(file, line))
        return;
    bool matches = row_count == pixels.height;
    const char *picture = "";
    for (uint32_t y = 0; y < pixels.height; y++) {
        const char *expected = y < row_count ? rows[y] : "";
        char *actual = scratch(pixels.width + 1);
        matches &= strlen(expected) == pixels.width;
        for (uint32_t x = 0; x < pixels.width; x++) {
            actual[x] = color_letter(pixel_at(pixels, x, y));
            matches = matches && (expected[x] == '?' || expected[x] == actual[x]);
        }
        picture = text("%s\n    %s   %s", picture, actual, expected);
    }
    if (!matches)
        fail_at(file, line, "the picture (left) is not as expected (right):%s", picture);
}
