/* Looking up the driver's GL and EGL functions before their first call.
 *
 * libepoxy would look each up at that call, by asking about the current context, and abort if it
 * got no answer. It gets none once a program has terminated a display that it shares with us,
 * though the context itself lives on for as long as it is current. */
#pragma once

/* It needs an EGL library, and no context. */
void gl_resolve_entry_points(void);
