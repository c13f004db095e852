/*
 * The one header that a test includes.
 *
 *     TEST(compute, writes_a_word)
 *     {
 *         struct buffer out = make_buffer(4, NULL);
 *         run_compute("layout(binding = 0) buffer B { uint word; }; void main() { word = 7; }",
 *                     1, storage_buffer(out));
 *         EXPECT_WORDS(out.words, 7);
 *     }
 *
 * Each test runs in a process of its own, with a device in `t` and `t.cmd` recording. What the
 * helpers make is destroyed when it ends. A GL error, a missing GL barrier, an error message that
 * the test did not expect, output on stdout or a word from the validation layer fails it.
 */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/descriptors.h"
#include "support/device.h"
#include "support/expect.h"
#include "support/meters.h"
#include "support/objects.h"
#include "support/pipelines.h"
#include "support/resources.h"
#include "support/runner.h"
#include "support/shaders.h"
#include "support/system.h"
