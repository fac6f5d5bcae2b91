/* The assignment problem, by shortest augmenting paths (the Hungarian method), in O(k^3). */
#ifndef G03_ASSIGNMENT_H
#define G03_ASSIGNMENT_H

#include "support/workspace.h"

/* Gives each column j of a finite square matrix its own row, owner[j], at the least total cost. */
void g03_assign(g03_workspace *ws, matrix cost, isize *owner);

#endif
