/* The little that the kernel needs of threads and time, on POSIX and on Windows. */
#ifndef G03_THREADS_H
#define G03_THREADS_H

#include <stdbool.h>

#include "support/compiler.h"

/* Runs the task in the calling thread and in up to count - 1 more, and returns when all have ended.
 *
 * `running` counts those others, each from before it starts, so it is 0 only when they are done.
 * A task must return: it cannot use the caller's workspace, whose way out is a jump.
 */
void g03_in_parallel(int count, void (*task)(bool is_caller, void *context), void *context,
                     g03_atomic *running);

/* The cores of the machine, and those that the caller's affinity mask allows: each at least 1.
 * How many a call may use is for its caller to say: see g03/_kernel/threads.py.
 */
int g03_online_cores(void);
int g03_allowed_cores(void);

/* A clock that is never set back, from an arbitrary origin. */
double g03_seconds(void);
void g03_sleep(int microseconds);

/* Has these called around every fork from now on, where the system has forks.
 *
 * A handler cannot be removed. glibc drops those of a library that is unloaded, but Apple's C
 * library would go on calling them. So this also keeps the library loaded from now on.
 */
void g03_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void));

#endif
