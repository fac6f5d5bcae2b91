/* Second-order steps for minres. `value` is f(A) at the model's A, which each of them replaces. */
#ifndef G03_MINRES_NEWTON_H
#define G03_MINRES_NEWTON_H

#include "methods/estimate/minres_hessian.h"

/* One damped Newton step, which does not raise f beyond its rounding error. */
void g03_minres_newton_step(const g03_minres_model *m, double value);

/* For a stationary A. Goes down along a direction of negative curvature, or returns false. */
bool g03_minres_leave_saddle(const g03_minres_model *m, double value);

#endif
