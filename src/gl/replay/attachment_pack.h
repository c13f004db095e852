/* Input attachments past the texture units: they are copied into the layers of one image. */
#pragma once

#include "gl/replay/replay_state.h"

/* Binds the pack, and sets each member's place in the params. It may borrow the context. */
void replay_pack_attachments(struct gl_replay *replay);
