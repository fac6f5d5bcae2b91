/* Ways into the methods for the tests, which check them against finite differences and SciPy.
 * setup.py links them with a second copy of the kernel's objects, which is not installed.
 */
#ifndef G03_PROBE_H
#define G03_PROBE_H

#include "support/size.h"

/* Gives this copy the g03_host and the set of kernels that the package's has. */
void g03_probe_follow(const void *host, const char *kernels);

/* The eigenvalues of Psi^-1/2 S Psi^-1/2, as a fit of k factors that ended at psi gives them. */
void g03_probe_spectrum(isize p, isize k, double *s, const double *psi, double *theta);

/* The criterion (0 for ML, 1 for GLS) at psi, with its gradient and Hessian. NaN on failure. */
double g03_probe_derivatives(int criterion, isize p, isize k, double *s, const double *before,
                             const double *psi, isize n, const isize *chosen, double *gradient,
                             double *hessian);

/* The eigenvalues of the n x n matrix a, which its vectors replace if asked for. 0 on failure. */
int g03_probe_eigen(isize n, double *a, double *values, int vectors);

/* (C + X X')^-1 in place of the p x p matrix c, with no panel wider than `panel`. X is p x n, and
 * is stored by rows or by columns. It may be done in a crew of one. 0 unless positive definite.
 */
int g03_probe_invert(isize p, isize n, double *x, int by_rows, double *c, isize panel, int in_crew);

/* A crew whose caller has nothing to do, and whose others poll until they are stopped or `seconds`
 * have passed. Gives the number that were not stopped.
 */
int g03_probe_idle_caller(int size, double seconds);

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
