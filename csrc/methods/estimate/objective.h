/* The ML or GLS criterion as a function of the uniquenesses psi, with the loadings minimised out
 * (Joreskog and Goldberger 1971, equations 9, 18 and 22; their psi is the root of ours).
 *
 * Let gamma be the eigenvalues of S^-1 Psi in ascending order, and let r count the first k that are
 * below 1. Either criterion is the sum of phi(gamma_m) over m > r:
 *
 *   ML   phi = log gamma + 1/gamma - 1
 *   GLS  phi = (gamma - 1)^2 / 2
 *
 * There are two ways to compute it: full_objective.h from a basis of all p, and
 * leading_objective.h from r eigenpairs. Both present this interface to projected_newton.h.
 */
#ifndef G03_OBJECTIVE_H
#define G03_OBJECTIVE_H

#include <math.h>

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

typedef enum { G03_LIKELIHOOD, G03_GENERALISED_SQUARES } g03_criterion;

static inline double phi(g03_criterion criterion, double gamma) {
    if (criterion == G03_GENERALISED_SQUARES)
        return square(gamma - 1) / 2;
    return gamma > 0 ? larger(log(gamma) + (1 - gamma) / gamma, 0) : INFINITY;
}

static inline double phi_slope(g03_criterion criterion, double gamma) {
    return criterion == G03_GENERALISED_SQUARES ? gamma - 1 : (gamma - 1) / (gamma * gamma);
}

/* With a relative gap under about ROUNDOFF^1/2, a coupling's rounding error passes the rest. */
#define G03_TIE 1e-7

/* The weight of the Hessian's term that couples a factor's eigenvalue with one that counts in the
 * criterion. At a tie the criterion has a kink that points upward, which no minimum lies on;
 * without the term, the Hessian is that of one smooth branch.
 */
static inline double coupling(g03_criterion criterion, double factor, double gamma) {
    return gamma - factor > G03_TIE * gamma ? 2 * phi_slope(criterion, gamma) / (gamma - factor)
                                            : 0;
}

/* A gradient on the natural scale that counts as zero when rounding stops all progress. */
#define G03_SMALL_GRADIENT 1e-5

typedef struct g03_objective g03_objective;
struct g03_objective {
    g03_workspace *ws;
    const g03_correlation *correlation;
    g03_criterion criterion;
    isize p, k;

    /* Set by `evaluate`. */
    const double *psi;
    double value, noise; /* the criterion, and its rounding error */
    double *gradient;
    /* The natural scale of each psi_i: the variable's variance given the others, under the matrix
     * that weights the criterion. That is the fitted one for ML, and S for GLS.
     */
    double *scale;

    /* A `solve` since `prepare` met negative curvature, so even a short step shows no minimum. */
    bool curves_down;

    /* Moves to psi, which must stay unchanged while the objective is there. */
    void (*evaluate)(g03_objective *, const double *psi);
    /* Builds a positive definite model of the Hessian here, for `solve`. */
    void (*prepare)(g03_objective *);
    /* Given the step of the pinned variables, fills in the rest from the quadratic model. */
    void (*solve)(g03_objective *, const bool *pinned, double *step);
    /* Finds a step downhill from the bounds, which Newton's step has missed. May be NULL. */
    bool (*leave_corner)(g03_objective *, const g03_settings *, double *step);
    /* The best p x k loadings for this psi, with Lambda' Psi^-1 Lambda diagonal. */
    void (*loadings)(g03_objective *, matrix out);
};

/* The part that the two objectives set up alike. */
g03_objective g03_new_objective(g03_workspace *ws, const g03_correlation *correlation,
                                g03_criterion criterion, isize k);

/* Fills in the solution's value, loadings and communalities from the objective's point. */
void g03_read_objective(g03_objective *f, g03_solution *solution);

/* Shows the objective's point to the monitor, if that is due. */
void g03_report_iterate(g03_objective *f, const g03_settings *settings, g03_solution *solution);

#endif
