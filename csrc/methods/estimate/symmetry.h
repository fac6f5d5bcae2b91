/* Whether a stationary point may be a saddle, for an objective that has no exact Hessian to ask.
 *
 * A descent method ends at a saddle only from starts of measure zero. But if an exchange of
 * variables leaves S and the start unchanged, it leaves every iterate unchanged, and the lowest
 * such point may well be a saddle. The exchanged variables then agree in everything.
 */
#ifndef G03_SYMMETRY_H
#define G03_SYMMETRY_H

#include "methods/estimate/objective.h"

/* Whether two variables agree, at the objective's point, more closely than chance allows. */
bool g03_may_be_symmetric(const g03_objective *f, const g03_settings *settings);

/* Moves psi at random, but always alike: far enough to leave a saddle, and not a basin. */
void g03_break_symmetry(isize p, double *psi);

#endif
