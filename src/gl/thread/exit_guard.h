/* Keeps exit() from tearing GL down under a GL thread that is in the middle of a call, and fork()
 * from copying a GL that is half gone. */
#pragma once

/* On a thread of the program, before a GL thread is started. */
void exit_guard_arm(void);

/* Exit waits, for a few seconds at most, while any GL thread is between these two. */
void exit_guard_enter(void);
void exit_guard_leave(void);

/* A device's thread may end after the device. With no instance left, fork() waits as exit does. */
void exit_guard_add_instance(void);
void exit_guard_remove_instance(void);
