#include "protocol.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fill_indirect_draws(uint32_t (*draws)[4])
{
    for (uint32_t draw = 0; draw < INDIRECT_DRAWS; draw++)
        memcpy(draws[draw], (uint32_t[]){3, 1, 3 * draw, 0}, sizeof(draws[draw]));
}

void check_pixels(const uint8_t *pixels, enum change change, uint32_t draw_count)
{
    if (getenv("VKONGL_TEST_BLIND"))
        return;
    for (uint32_t draw = draw_count - SIDE * SIDE; draw < draw_count; draw++) {
        uint32_t material = changes_material(change) ? draw : 0;
        const uint8_t expected[] = {red_of(material), green_of(material),
                                    blue_of(changes_constant(change)    ? draw
                                            : change == CHANGE_PIPELINE ? draw % PIPELINES
                                                                        : 0),
                                    255};
        if (memcmp(pixels + sizeof(expected) * (draw % (SIDE * SIDE)), expected,
                   sizeof(expected)) != 0) {
            fprintf(stderr, "bench: the pixel of draw %u is wrong\n", draw);
            exit(EXIT_FAILURE);
        }
    }
}

int serve(const struct bench_case *cases, size_t case_count)
{
    for (char line[128]; fgets(line, sizeof(line), stdin);) {
        const char *name = strtok(line, " \n");
        const char *count = strtok(NULL, " \n");
        size_t i = 0;
        while (count && i < case_count && strcmp(cases[i].name, name) != 0)
            i++;
        if (!count || i == case_count) {
            fputs("bench: expected a case and a count\n", stderr);
            return EXIT_FAILURE;
        }
        struct figures figures = cases[i].run(cases[i].variant, (uint32_t)strtoul(count, NULL, 10));
        printf("= %f %f\n", figures.first, figures.second);
        fflush(stdout);
    }
    return EXIT_SUCCESS;
}
