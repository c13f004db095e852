/* Rebuilds each image operation on its declaration, with what GL needs around it. */
#pragma once

#include "shader/passes/image_operation.h"

void lower_image_use(struct stage *s, const struct use *use);
