/* Ways into the methods for the tests, which check them against finite differences and SciPy.
 * Only the Python module has them, and they are no part of the interface.
 */
#ifndef G03_PROBE_H
#define G03_PROBE_H

#include "support/size.h"

/* The criterion (0 for ML, 1 for GLS) at psi, with its gradient and Hessian. NaN on failure. */
double g03_probe_derivatives(int criterion, isize p, isize k, double *s, const double *psi,
                             double *gradient, double *hessian);

/* The eigenvalues of the n x n matrix a, which its vectors replace if asked for. 0 on failure. */
int g03_probe_eigen(isize n, double *a, double *values, int vectors);

/* One minres sweep over the column-major p x k loadings, repeated. They may come back rotated. */
void g03_probe_sweep(isize p, isize k, double *s, double *loadings, double radius, int times);

typedef struct {
    isize n;
    double (*function)(const double *x, double *gradient, double *hessian);
    const double *lower, *upper;
    double accuracy, longest_step;
    isize max_evaluations;

    double *x; /* the start, and then the answer */
    isize iterations;
    int ending; /* a g03_bounded_ending */
} g03_probe_problem;

/* Gill and Murray's method on any function. */
void g03_probe_gill_murray(g03_probe_problem *problem);

#endif
