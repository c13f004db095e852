/* Shaders with more constants than some GLs take as they are. */
#include "shader/common.h"

static char source[1 << 17];

static uint32_t entry(uint32_t i)
{
    return i * 7919 + 100;
}

static char *print_entries(char *end, const char *form, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        end += sprintf(end, "%s(%uu),", form, entry(i));
    return end;
}

TEST(shader_constants, long_tables)
{
    char *end = print_entries(source + sprintf(source, OUT "const uint words[] = {"), "", 4200);
    end = print_entries(end + sprintf(end, "}; const vec3 triples[] = {"), "vec3", 100);
    sprintf(end,
            "}; void main() { r[1] = words[r[0] + 4199]; r[2] = uint(triples[r[0] + 99].z); }");
    EXPECT_WORDS(results_of(source, ), 0, entry(4199), entry(99));
}

TEST(shader_constants, a_table_that_is_written_is_no_constant)
{
    char *end = print_entries(source + sprintf(source, OUT "uint words[] = {"), "", 100);
    sprintf(
        end,
        "}; void main() { words[r[0] + 3] = 1; r[1] = words[r[0] + 3]; r[2] = words[r[0] + 4]; }");
    EXPECT_WORDS(results_of(source, ), 0, 1, entry(4));
}

TEST(shader_constants, thousands_of_operands)
{
    char *end = source + sprintf(source, OUT "void main() { uvec4 x = uvec4(r[0]);");
    uint32_t last_lane = 0;
    for (uint32_t i = 0; i < 4160; i += 4) {
        end += sprintf(end, "x %c= uvec4(%u, %u, %u, %u);", i % 8 ? '+' : '^', entry(i),
                       entry(i + 1), entry(i + 2), entry(i + 3));
        last_lane = i % 8 ? last_lane + entry(i + 3) : last_lane ^ entry(i + 3);
    }
    sprintf(end, "r[0] = x.w; r[1] = x.x; r[2] = x.y; r[3] = x.z; }");
    EXPECT_WORDS(results_of(source, ), last_lane);
}
