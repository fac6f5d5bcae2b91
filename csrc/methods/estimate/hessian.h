/* The Hessian in psi of the ML or GLS criterion. */
#ifndef G03_HESSIAN_H
#define G03_HESSIAN_H

#include "methods/estimate/criterion.h"

/* Its lower triangle at the point of the last g03_evaluate_criterion, in the ascending `chosen`
 * variables. H is from g03_padded, and has a row for each. With `expected`, ML's expected Hessian.
 */
void g03_form_hessian(const g03_objective *f, const g03_spectrum *s, const isize *chosen,
                      bool expected, matrix h);

#endif
