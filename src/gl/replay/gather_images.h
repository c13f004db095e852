/* Storage images past GL's image units, whose texels are copied to the start of the buffers' pool.
 */
#pragma once

#include "gl/replay/replay_state.h"
#include "gl/resource/bindless.h"

/* It has no padding, since it is hashed as bytes. */
struct gathered_image {
    uint32_t texture, format, dim;
    uint32_t texel_words;
    uint32_t words[GATHERED_WORD_COUNT];
    uint32_t is_written;
};

/* Gives the image its place, and the slot's params their values. Equal views share one copy. */
void replay_note_image(struct gl_replay *replay, const struct shader_slot *slot,
                       const struct resolved_image *image);

/* Both borrow the context. The first returns whether any of the images may be written. */
bool replay_copy_images_in(struct gl_replay *replay);
void replay_copy_images_back(struct gl_replay *replay);
