/* The memory of one call, and the way out of it.
 *
 * Allocation is a stack: a function takes a mark, allocates, and releases back to the mark. What
 * cannot be recovered from (no memory, a LAPACK failure, Ctrl-C) jumps straight back to
 * g03_with_workspace, which frees everything. So no allocation returns NULL, and nothing leaks.
 */
#ifndef G03_WORKSPACE_H
#define G03_WORKSPACE_H

#include <setjmp.h>
#include <stddef.h>

#include "support/compiler.h"
#include "support/matrix.h"

typedef enum {
    G03_FINISHED,
    G03_REFUSED, /* the caller of g03_abandon has recorded why */
    G03_NO_MEMORY,
    G03_DECOMPOSITION_FAILED,
    G03_INTERRUPTED
} g03_ending;

typedef struct g03_allocation *g03_mark;

typedef struct {
    g03_mark top;
    double last_poll;        /* in seconds */
    bool asks_host;          /* whether to stop, which only the caller's own thread may do */
    g03_atomic *crew_ending; /* NULL outside a crew; see crew.h */
    g03_ending ending;
    jmp_buf way_out;
} g03_workspace;

/* Runs body(ws, argument) with `ws` empty, and leaves it empty. */
g03_ending g03_with_workspace(g03_workspace *ws, void (*body)(g03_workspace *, void *),
                              void *argument);
_Noreturn void g03_abandon(g03_workspace *ws, g03_ending why);

/* Abandons the call if the user has asked to stop. Cheap enough to call at every iteration. */
void g03_poll(g03_workspace *ws);

void *g03_zeroed(g03_workspace *ws, isize count, size_t size);
double *g03_vector(g03_workspace *ws, isize n);               /* zeroed */
matrix g03_matrix(g03_workspace *ws, isize rows, isize cols); /* column-major, not initialised */

/* Frees all that was allocated since ws->top was `mark`. */
void g03_release(g03_workspace *ws, g03_mark mark);

#endif
