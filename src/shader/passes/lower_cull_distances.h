/* Culling by clipping. A negative cull distance becomes a clip distance barely below zero, and any
 * other becomes one. A primitive then loses all of itself if every vertex is out, and else nothing
 * that can be seen. The distances themselves travel on as ordinary varyings. */
#pragma once

#include "shader/passes/translation.h"

bool culls_by_clipping(struct translation *t);
/* At the cursor, writes gl_ClipDistance from the program's clip and cull distances. */
void write_distances(struct stage *s);
