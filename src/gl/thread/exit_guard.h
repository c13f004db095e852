/* Keeps exit() from tearing GL down under a GL thread that is in the middle of a call. */
#pragma once

/* On a thread of the program, before a GL thread is started. */
void exit_guard_arm(void);

/* Exit waits, for a few seconds at most, while any GL thread is between these two. */
void exit_guard_enter(void);
void exit_guard_leave(void);
