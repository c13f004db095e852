/* Declaring and skipping tests. */
#pragma once

#include <check.h>

#include "util/macros.h"

struct test_options {
    bool no_device;        /* the test calls open_instance() or open_device(), if any */
    bool robust;           /* enable the robust buffer and image access features */
    bool null_descriptors; /* enable nullDescriptor */
    bool unvalidated;      /* misuses the API on purpose, or the layer cannot follow */
    bool unread_input;     /* has one on purpose, which is valid, though the layer warns of it */
    bool unchecked;        /* leave GL's barriers unchecked: the checker would be measured too */
    bool vkongl_only;      /* checks what another driver need not do */
    const char *instance_extensions; /* to enable too, separated by spaces */
    const char *environment;         /* "NAME=value" pairs, separated by spaces */
};

struct test {
    const char *suite, *name;
    void (*body)(void);
    struct test_options options;
};

void register_test(const struct test *test);

/* Options follow the name: TEST(robustness, reads_zero, .robust = true). */
#define TEST(suite_name, test_name, ...)                                                           \
    static void test_##suite_name##_##test_name(void);                                             \
    __attribute__((constructor)) static void register_##suite_name##_##test_name(void)             \
    {                                                                                              \
        static const struct test test = {                                                          \
            #suite_name, #test_name, test_##suite_name##_##test_name, {__VA_ARGS__}};              \
        register_test(&test);                                                                      \
    }                                                                                              \
    static void test_##suite_name##_##test_name(void)

_Noreturn void skip_test(const char *format, ...) PRINTF_LIKE(1);
#define SKIP(...) skip_test(__VA_ARGS__)
#define REQUIRE(condition) ((condition) ? (void)0 : SKIP("needs %s", #condition))

/* An array and its length as two arguments, from the elements. */
#define COUNTED(type, ...)                                                                         \
    (uint32_t)(sizeof((type[]){__VA_ARGS__}) / sizeof(type)), ((type[]){__VA_ARGS__})
