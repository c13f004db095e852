/* How a program reaches memory by its device address.
 *
 * The high word of an address is the number of an allocation. Replay binds that allocation to a
 * window: an element of a storage buffer binding that each pipeline layout gets in a hidden set. */
#pragma once

#include <stdint.h>

#define SHADER_ADDRESS_SET 8

/* An address that may be anything is looked for in each roaming window, and then in the gathered
 * one. That holds copies of all other allocations, after a table of one window_word pair each. */
#define ROAMING_WINDOWS 3
#define GATHERED_WINDOW ROAMING_WINDOWS
/* An address that is known to come from a push constant has a window to itself. */
#define FIRST_PUSHED_WINDOW (GATHERED_WINDOW + 1)
#define MAX_PUSHED_WINDOWS 8
#define WINDOW_COUNT (FIRST_PUSHED_WINDOW + MAX_PUSHED_WINDOWS)

/* The params of a window, which a pushed one has only the first of. */
enum window_word {
    WINDOW_START,  /* what to take from an address's low word to get the offset in the window */
    WINDOW_NUMBER, /* of the allocation; in the table, the offset at which its copy ends */
    WINDOW_WORD_COUNT,
};

struct pushed_window {
    uint32_t push_word; /* the one that holds the allocation's number */
    uint32_t param;
    uint32_t is_pinned; /* it starts at the address itself, whose low word comes before */
};

struct shader_windows {
    uint32_t roams; /* whether the roaming and the gathered windows are used */
    uint32_t
        roaming_params; /* their first; after theirs comes the number of the table's last entry */
    uint32_t pushed_count;
    struct pushed_window pushed[MAX_PUSHED_WINDOWS];
};
