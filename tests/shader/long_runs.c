/* Shaders with so many loads and stores that llvmpipe is given loops for them. */
#include "support/test.h"

#define WORDS_EACH 16
#define INVOCATIONS 5
#define STATEMENTS 160

/* Adds a statement to the shader, and runs it on each invocation's words and its variable x. */
static const char *add_statement(uint64_t *seed, uint32_t model[INVOCATIONS][WORDS_EACH + 1])
{
    const uint32_t kind = random_below(seed, 8), a = random_below(seed, WORDS_EACH),
                   b = random_below(seed, WORDS_EACH);
    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        uint32_t *w = model[i], *x = &model[i][WORDS_EACH];
        if (kind < 3)
            *x = *x * 3 + (w[a] ^ w[b]);
        else if (kind == 3)
            *x += w[w[a] % WORDS_EACH];
        else if (kind == 4)
            *x += w[*x % WORDS_EACH];
        else if (kind == 5)
            w[a] = *x + 1, w[b] = *x + 2;
        else if (kind == 6)
            w[a] = *x, w[b] += 7;
        else
            w[a] = 5, *x += w[b];
    }
    static const char *const forms[] = {
        "x = x * 3 + (W(%u) ^ W(%u));",  "x += W(W(%u) %% 16);",      "x += W(x %% 16);",
        "W(%u) = x + 1; W(%u) = x + 2;", "W(%u) = x; add_seven(%u);", "W(%u) = 5; x += word(%u);",
    };
    return text(forms[kind < 3 ? 0 : kind - 2], a, b);
}

TEST(long_runs, keep_the_order_of_their_loads_and_stores)
{
    uint32_t model[INVOCATIONS][WORDS_EACH + 1];
    uint64_t seed = 20;
    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        for (uint32_t word = 0; word <= WORDS_EACH; word++)
            model[i][word] = word < WORDS_EACH ? random_below(&seed, 1000) : 0;
    }
    struct buffer words = make_buffer(sizeof(model), model);
    const char *body = "";
    for (uint32_t i = 0; i < STATEMENTS; i++)
        body = text("%s%s", body, add_statement(&seed, model));

    run_compute(text("#define W(i) w[gl_GlobalInvocationID.x * 17 + (i)]\n"
                     "layout(local_size_x = 5) in; layout(binding = 0) buffer B { uint w[]; };"
                     "void add_seven(uint i) { W(i) += 7; } uint word(uint i) { return W(i); }"
                     "void main() { uint x = 0; %s W(16) = x; }",
                     body),
                1, storage_buffer(words));
    EXPECT_BYTES(words.bytes, model, sizeof(model));
}
