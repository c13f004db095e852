/* Inside the fixture: collects what a test's process prints, and what its messenger is told. */
#pragma once

#include "support/device.h"

/* With CK_FORK=no output is not collected, so that it shows in a debugger. */
bool forking_is_off(void);
void create_output_files(void);
void redirect_output(void);
const char *test_output(void);

extern const VkDebugUtilsMessengerCreateInfoEXT messenger_info;

/* Fails the test on a message that it did not expect. */
void check_messages(void);
