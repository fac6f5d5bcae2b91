/* The iteration of minimum trace factor analysis (ten Berge, Snijders and Zegers 1981).
 *
 * The greatest sum of w_i d_i for which C - diag(d) is semidefinite equals the least tr T'CT over
 * rows of squared length w_i. If d may not be negative, rows may be longer than that too. Any T
 * gives an upper bound and any feasible d a lower one (the paper's equation 45, for w = 1), and
 * their gap is the certificate.
 */
#ifndef G03_MINTRACE_SWEEPS_H
#define G03_MINTRACE_SWEEPS_H

#include <stdint.h>

#include "support/workspace.h"

typedef struct {
    matrix c; /* both triangles, on about the scale of a correlation matrix */
    const double *weights;
    /* L^-1 for C = L L', in the constrained problem. For the unconstrained, data is NULL. */
    matrix inverse_factor;
    const double *partial; /* 1 / diag(C^-1), likewise */
    double wanted_gap;
    isize max_sweeps;
    isize rank; /* of the first T; 0 for the paper's rule */
    uint64_t seed;
} g03_trace_problem;

typedef struct {
    double *errors; /* d, which is feasible however the iteration ends */
    double gap;
    isize sweeps, rank;
} g03_trace_solution;

/* The root of w_i, but never 0. */
double g03_row_length(const g03_trace_problem *problem, isize i);

/* tr T'CT */
double g03_trace_value(g03_workspace *ws, const g03_trace_problem *problem, matrix t);

g03_trace_solution g03_mintrace_sweeps(g03_workspace *ws, const g03_trace_problem *problem);

#endif
