/* Runs one body in several threads, each with a workspace of its own. */
#ifndef G03_CREW_H
#define G03_CREW_H

#include "support/workspace.h"

/* The body shares out its own work. If any thread is abandoned, the others stop at their next poll,
 * and `ws` is abandoned for the same reason. Products in a crew do not start BLAS's threads.
 */
void g03_with_crew(g03_workspace *ws, int size, void (*body)(g03_workspace *, void *),
                   void *argument);

#endif
