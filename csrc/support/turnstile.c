#define _DEFAULT_SOURCE /* strict C11 would hide nanosleep */

#include "support/turnstile.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/* The usual builds have 128 buffers, of which OpenBLAS's own threads may hold half. */
enum { MOST_INSIDE = 32 };

/* Counters and no lock, so that a child cannot inherit one that is held. */
static atomic_int inside, forking, room = 1;
static atomic_bool is_set_up;

/* From 0.1 ms to 50 ms, so that a crowd of waiting threads leaves the cores to those at work. */
static void back_off(int attempt) {
    nanosleep(&(struct timespec){.tv_nsec = 100000L << (attempt < 9 ? attempt : 9)}, NULL);
}

static void before_fork(void) {
    forking++;
    for (int attempt = 0; inside; attempt++)
        back_off(attempt);
}

static void resume_parent(void) {
    forking--;
}

static void start_child(void) {
    inside = 0;
    forking = 0;
}

static void set_up(void) {
    /* Callers spin while they wait for OpenBLAS's threads, so more than cores barely advance. */
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    room = cores >= 1 && cores < MOST_INSIDE ? (int)cores : MOST_INSIDE;
    /* The last handler to be registered runs first, and by now OpenBLAS has registered its own. */
    pthread_atfork(before_fork, resume_parent, start_child);
}

void g03_enter_blas(void) {
    if (!is_set_up && !atomic_exchange(&is_set_up, true))
        set_up();
    for (int attempt = 0;; back_off(attempt++)) {
        if (forking)
            continue;
        if (inside++ < room && !forking)
            return;
        inside--;
    }
}

void g03_leave_blas(void) {
    inside--;
}
