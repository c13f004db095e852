/* The slow ways to fit: several descriptors, or several pairs, come to share one slot. */
#pragma once

#include "shader/passes/declaration.h"

bool can_sample_in_shader(const struct declaration *declaration);
/* The use then needs only the image, from any unit that has it. */
void take_sampler_off_unit(struct use *use);
bool can_gather(const struct declaration *declaration);

/* Each of these takes one step towards fewer slots of the class. Returns false if it has none. */
bool share_texture_unit(struct stage *s, enum slot_class slot_class);
bool gather_buffer(struct stage *s, enum slot_class slot_class);
bool gather_image(struct stage *s, enum slot_class slot_class);
bool pack_attachment(struct stage *s, enum slot_class slot_class);
bool move_pool(struct stage *s, enum slot_class slot_class);
