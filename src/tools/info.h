/* Saying what vkongl makes of this machine's GL. */
#pragma once

#include "vk/physical_device.h"

/* The GL, and the ways in which it is used. None of it is personal. */
void info_print_summary(const struct physical_device *physical, const struct settings *settings);
void info_print_gpus(const struct physical_device *physical);
void info_print_withheld(struct physical_device *physical);
