/* What a target says of each factor alone. Its free cells are NaN. */
#ifndef G03_TARGET_H
#define G03_TARGET_H

#include "support/workspace.h"

/* Whether a cell of column j is neither free nor zero. If not, the factor may have either sign. */
bool g03_target_has_sign(matrix target, isize j);

/* Writes a start for g03_oblique, from fitting each column of the target without regard to the
 * others. Random starts would have to hit on the order and signs. False if the rows that some
 * column specifies span fewer than k - 1 dimensions, which leaves its factor free to turn.
 */
bool g03_target_start(g03_workspace *ws, matrix a, matrix target, matrix t);

#endif
