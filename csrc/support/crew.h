/* Runs one body in several threads, each with a workspace of its own. */
#ifndef G03_CREW_H
#define G03_CREW_H

#include "support/workspace.h"

/* The body shares out its own work, and may get fewer threads than `size`. If any thread is
 * abandoned, the others stop at their next poll, and `ws` is abandoned for the same reason.
 *
 * Products and inverses in a crew stay in their thread, since the crew has the cores. Large
 * factorisations and eigenproblems have no kernel, and so go to LAPACK, which may use its threads.
 */
void g03_with_crew(g03_workspace *ws, int size, void (*body)(g03_workspace *, void *),
                   void *argument);

#endif
