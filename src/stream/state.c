#include "stream/state.h"

const struct field_info state_fields[FIELD_COUNT] = {
#define DESCRIBE_FIELD(name, type, suffix, group)                                                  \
    {offsetof(struct graphics_state, name), sizeof(type suffix), GROUP_##group},
    STATE_FIELDS(DESCRIBE_FIELD)
#undef DESCRIBE_FIELD
};
