#include "support/turnstile.h"

#include "support/compiler.h"
#include "support/threads.h"

/* The usual builds have 128 buffers, of which OpenBLAS's own threads may hold half. */
enum { MOST_INSIDE = 32 };

/* Counters and no lock, so that a child cannot inherit one that is held. */
static g03_atomic inside, forking, room = 1, is_set_up;

/* From 0.1 ms to 50 ms, so that a crowd of waiting threads leaves the cores to those at work. */
static void back_off(int attempt) {
    g03_sleep(100 << (attempt < 9 ? attempt : 9));
}

static void before_fork(void) {
    g03_atomic_add(&forking, 1);
    for (int attempt = 0; g03_atomic_load(&inside); attempt++)
        back_off(attempt);
}

static void resume_parent(void) {
    g03_atomic_add(&forking, -1);
}

static void start_child(void) {
    g03_atomic_store(&inside, 0);
    g03_atomic_store(&forking, 0);
}

static void set_up(void) {
    /* Callers spin while they wait for OpenBLAS's threads, so more than cores barely advance.
     * The first caller's affinity mask is no guide, as OpenMP may have bound it to one core. */
    int cores = g03_online_cores();
    g03_atomic_store(&room, cores < MOST_INSIDE ? cores : MOST_INSIDE);
    /* The last handler to be registered runs first, and by now OpenBLAS has registered its own. */
    g03_around_fork(before_fork, resume_parent, start_child);
}

void g03_enter_blas(void) {
    if (!g03_atomic_load(&is_set_up) && !g03_atomic_exchange(&is_set_up, 1))
        set_up();
    for (int attempt = 0;; back_off(attempt++)) {
        if (g03_atomic_load(&forking))
            continue;
        if (g03_atomic_add(&inside, 1) < g03_atomic_load(&room) && !g03_atomic_load(&forking))
            return;
        g03_atomic_add(&inside, -1);
    }
}

void g03_leave_blas(void) {
    g03_atomic_add(&inside, -1);
}
