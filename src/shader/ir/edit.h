/* All that a pass needs to read and edit a module. */
#pragma once

#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/flow.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"
