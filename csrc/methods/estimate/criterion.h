/* The ML or GLS criterion and its gradient in psi, from the spectrum at that point. */
#ifndef G03_CRITERION_H
#define G03_CRITERION_H

#include "methods/estimate/objective.h"
#include "methods/estimate/spectrum.h"

/* Decomposes at the objective's psi, and sets its value, noise and gradient. */
void g03_evaluate_criterion(g03_objective *f, g03_spectrum *s);

/* Sets its scale at that point. */
void g03_find_scale(g03_objective *f, const g03_spectrum *s);

/* The Y of criterion.c at that point. It may be new memory of the workspace. */
matrix g03_weighted_basis(const g03_objective *f, const g03_spectrum *s);

#endif
