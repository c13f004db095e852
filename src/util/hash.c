#include "util/hash.h"

#include <string.h>

#include "util/macros.h"

/* A bijection in which each input bit reaches every output bit. */
static uint64_t scramble(uint64_t value)
{
    value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);
    return value ^ value >> 31;
}

static void absorb(struct hash *hash, uint64_t first, uint64_t second)
{
    uint64_t low = scramble((hash->low ^ first) + UINT64_C(0x9e3779b97f4a7c15));
    uint64_t high = scramble((hash->high ^ second) + UINT64_C(0xd1b54a32d192ed03));
    hash->low = low + high;
    hash->high = hash->low + (high << 23 | high >> 41);
}

void hash_add(struct hash *hash, const void *data, size_t size_bytes)
{
    uint64_t block[2];
    for (size_t done = 0; done < size_bytes; done += sizeof(block)) {
        block[0] = block[1] = 0;
        if (size_bytes - done >= sizeof(block))
            memcpy(block, (const char *)data + done, sizeof(block));
        else
            memcpy(block, (const char *)data + done, size_bytes - done);
        absorb(hash, block[0], block[1]);
    }
    /* The length keeps "ab", "c" apart from "a", "bc". */
    absorb(hash, size_bytes, 0);
}

void hash_add_string(struct hash *hash, const char *string)
{
    hash_add(hash, string, string ? strlen(string) : 0);
}
