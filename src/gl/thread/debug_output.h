/* GL's own messages, for VKONGL_DEBUG=gl. */
#pragma once

/* Sends those of the current context to the log. */
void gl_log_debug_output(void);
