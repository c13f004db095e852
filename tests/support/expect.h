/* Checks. Unlike Check's own they cost nothing when they hold, so they suit loops. */
#pragma once

#include "support/blind.h"
#include "support/resources.h"

_Noreturn void fail_at(const char *file, int line, const char *format, ...) PRINTF_LIKE(3);
#define HERE __FILE__, __LINE__

#ifdef __clang_analyzer__ /* which need not follow a test on past a check that was skipped */
#define EXPECT_MSG(condition, ...) ((condition) ? (void)0 : fail_at(HERE, __VA_ARGS__))
#else
#define EXPECT_MSG(condition, ...)                                                                 \
    ((!!(condition) | skip_check(HERE)) ? (void)0 : fail_at(HERE, __VA_ARGS__))
#endif
#define EXPECT(condition) EXPECT_MSG(condition, "not true: %s", #condition)
#define EXPECT_EQ(actual, expected)                                                                \
    expect_equal_at(HERE, #actual, (int64_t)(actual), (int64_t)(expected))
#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    expect_near_at(HERE, #actual, actual, expected, tolerance)
#define EXPECT_RESULT(call, expected) expect_result_at(HERE, #call, call, expected)
#define VK_OK(call) expect_result_at(HERE, #call, call, VK_SUCCESS)

#define EXPECT_BYTES(actual, expected, size) expect_bytes_at(HERE, actual, expected, size)
#define EXPECT_WORDS(actual, ...) expect_words_at(HERE, actual, COUNTED(uint32_t, __VA_ARGS__))

/* Colours are 0xRRGGBBAA, for images with four 8-bit channels. A channel may be off by 1. */
#define BLACK 0x000000ffu
#define RED 0xff0000ffu
#define GREEN 0x00ff00ffu
#define BLUE 0x0000ffffu
#define WHITE 0xffffffffu
#define CLEAR 0x00000000u
#define EXPECT_PIXEL(pixels, x, y, color) expect_rect_at(HERE, pixels, x, y, 1, 1, color)
#define EXPECT_RECT(pixels, x, y, width, height, color)                                            \
    expect_rect_at(HERE, pixels, x, y, width, height, color)
/* These two read the image back, which submits. */
#define EXPECT_FILLED(image, color)                                                                \
    expect_rect_at(HERE, read_image(image), 0, 0, (image).width, (image).height, color)
/* A string a row, from the top: R, G, B, W, K (black), Y, C, M, '.' for CLEAR, '?' for anything. */
#define EXPECT_PICTURE(image, ...) EXPECT_ROWS(read_image(image), __VA_ARGS__)
#define EXPECT_ROWS(pixels, ...) expect_rows_at(HERE, pixels, COUNTED(const char *, __VA_ARGS__))

/* Returns what went to stderr since the last call, and forgives the errors in it. */
const char *take_messages(void);
/* Takes the messages, which must hold `part` in any letter case, and returns them. */
#define EXPECT_MESSAGE(part) expect_message_at(HERE, part)

const char *result_name(VkResult result);
void expect_equal_at(const char *file, int line, const char *what, int64_t actual,
                     int64_t expected);
void expect_near_at(const char *file, int line, const char *what, double actual, double expected,
                    double tolerance);
void expect_result_at(const char *file, int line, const char *call, VkResult actual,
                      VkResult expected);
void expect_bytes_at(const char *file, int line, const void *actual, const void *expected,
                     size_t size);
void expect_words_at(const char *file, int line, const void *actual, uint32_t count,
                     const uint32_t *expected);
void expect_rect_at(const char *file, int line, struct pixels pixels, uint32_t x, uint32_t y,
                    uint32_t width, uint32_t height, uint32_t color);
void expect_rows_at(const char *file, int line, struct pixels pixels, uint32_t row_count,
                    const char *const *rows);
const char *expect_message_at(const char *file, int line, const char *part);
