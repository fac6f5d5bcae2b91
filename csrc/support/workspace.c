#include "support/workspace.h"

#include <stdint.h>
#include <string.h>

#include "support/host.h"
#include "support/threads.h"

/* There is nothing to unwind, and Windows' unwinder can crash on the frame that MinGW gives it. */
#if defined(__MINGW64__) && defined(__x86_64__)
#undef setjmp
#define setjmp(buffer) _setjmp(buffer, NULL)
#endif

struct g03_allocation {
    g03_mark below;
};

/* Aligned to a cache line, so that results do not depend on where the allocator puts an array. */
enum { ALIGNMENT = 64 };

/* Seldom enough to cost nothing, and often enough for Ctrl-C to seem immediate. */
static const double POLL_SECONDS = 0.1;

g03_ending g03_with_workspace(g03_workspace *ws, void (*body)(g03_workspace *, void *),
                              void *argument) {
    ws->top = NULL;
    ws->last_poll = g03_seconds();
    ws->asks_host = g03_host.interrupted != NULL;
    ws->crew_ending = NULL;
    ws->ending = G03_FINISHED;
    if (!setjmp(ws->way_out))
        body(ws, argument);
    g03_release(ws, NULL);
    return ws->ending;
}

_Noreturn void g03_abandon(g03_workspace *ws, g03_ending why) {
    ws->ending = why;
    longjmp(ws->way_out, 1);
}

void g03_poll(g03_workspace *ws) {
    if (ws->crew_ending && g03_atomic_load(ws->crew_ending) != G03_FINISHED)
        g03_abandon(ws, (g03_ending)g03_atomic_load(ws->crew_ending));
    /* Asking costs Python its lock, so a short call never asks. */
    if (!ws->asks_host || g03_seconds() - ws->last_poll < POLL_SECONDS)
        return;
    if (g03_host.interrupted())
        g03_abandon(ws, G03_INTERRUPTED);
    ws->last_poll = g03_seconds();
}

static void *allocate(g03_workspace *ws, isize rows, isize cols, size_t size) {
    if (rows < 0 || cols < 0 || (double)rows * (double)cols * (double)size > (double)(SIZE_MAX / 4))
        g03_abandon(ws, G03_NO_MEMORY);
    g03_mark header = g03_host.allocate((size_t)(rows * cols) * size + ALIGNMENT);
    if (!header)
        g03_abandon(ws, G03_NO_MEMORY);
    header->below = ws->top;
    ws->top = header;
    /* The allocator aligns to a pointer at least, so this skips the header. */
    return (char *)header + (ALIGNMENT - (uintptr_t)header % ALIGNMENT);
}

void *g03_zeroed(g03_workspace *ws, isize count, size_t size) {
    void *memory = allocate(ws, count, 1, size);
    return memset(memory, 0, (size_t)count * size);
}

double *g03_vector(g03_workspace *ws, isize n) {
    return g03_zeroed(ws, n, sizeof(double));
}

matrix g03_matrix(g03_workspace *ws, isize rows, isize cols) {
    return column_major(allocate(ws, rows, cols, sizeof(double)), rows, cols);
}

void g03_release(g03_workspace *ws, g03_mark mark) {
    while (ws->top != mark) {
        g03_mark below = ws->top->below;
        g03_host.release(ws->top);
        ws->top = below;
    }
}
