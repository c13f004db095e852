/* Reading the generated tables. */
#pragma once

#include "vk/object.h"
#include "vk/tables.h"

/* Lists the extensions of one level that are set in `offered`, or all of them if that is NULL. */
VkResult extensions_list(bool on_device, const bool *offered, uint32_t *count,
                         VkExtensionProperties *properties);
VkResult extensions_enable(bool on_device, const bool *offered, uint32_t count,
                           const char *const *names, bool enabled[EXTENSION_COUNT]);

/* Fills the members of a feature or property structure from the flat form. */
void members_fill(const struct member_table *table, const void *flat, VkStructureType type,
                  void *structure);
