/* The little that the kernel needs of threads and time, on POSIX and on Windows. */
#ifndef G03_THREADS_H
#define G03_THREADS_H

/* Runs task(index, context) for each index from 0 to count - 1, and returns when all have ended.
 *
 * Task 0 runs in the calling thread, and each other in a thread made for it. One that gets no
 * thread runs in the calling thread too, so tasks must not wait for each other. A task must return:
 * it cannot use the caller's workspace, whose way out is a jump.
 */
void g03_in_parallel(int count, void (*task)(int index, void *context), void *context);

/* The cores of the machine, and those that the caller's affinity mask allows: each at least 1. */
int g03_online_cores(void);
int g03_usable_cores(void);

/* A clock that is never set back, from an arbitrary origin. */
double g03_seconds(void);
void g03_sleep(int microseconds);

/* Has these called around every fork from now on, where the system has forks. */
void g03_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void));

#endif
