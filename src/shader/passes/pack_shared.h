/* Packs workgroup variables with narrow numbers into words, where a word for each would not fit. */
#pragma once

#include "shader/ir/edit.h"

void pack_shared(struct ir_module *m);
