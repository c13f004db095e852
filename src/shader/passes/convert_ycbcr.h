/* Turns a sample through a Y'CbCr conversion into one sample for each plane, and arithmetic. */
#pragma once

#include "shader/passes/declaration.h"

void convert_ycbcr(struct stage *s);
