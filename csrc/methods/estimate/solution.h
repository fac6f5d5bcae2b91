/* What every estimator is asked, and what it answers. All on the correlation scale. */
#ifndef G03_SOLUTION_H
#define G03_SOLUTION_H

#include "support/matrix.h"

/* A psi that has been to the covariance scale and back, or through a file, is no longer equal to
 * its bound. It is within this share of it.
 */
#define G03_BOUND_MARGIN 1e-9

static inline bool g03_is_at_bound(double psi, double lower) {
    return psi <= lower * (1 + G03_BOUND_MARGIN);
}

/* A criterion that leaves no residual above about 1e-6. No criterion is negative, so a point with
 * this value is as good as any minimum, whatever the iteration that reached it was still doing.
 */
#define G03_EXACT_FIT 1e-12

/* On the correlation scale, a loading or a residual below this cannot be told from zero. Empirical:
 * it is how far apart rounding leaves two runs of one problem, unless that is nearly singular.
 */
#define G03_FIT_NOISE 1e-10

typedef enum {
    G03_CONVERGED,
    G03_OUT_OF_EVALUATIONS,
    G03_NO_LOWER_POINT, /* yet the gradient is not small */
    G03_REJOINED,       /* it was about to end where its rival did */
    G03_OUTRUN          /* it cannot beat its rival */
} g03_status;

typedef struct {
    g03_status status;
    isize iterations, evaluations;
    double value; /* of the criterion */
    double *psi, *communalities;
    matrix loadings;
    double *eigenvalues; /* all p, descending; NULL to save their cost */
    /* Room for the directions of the leading subspace, or NULL. The large-p path starts from them
     * if there are any, and leaves its own.
     */
    matrix directions;
    bool has_directions;
} g03_solution;

typedef struct g03_settings {
    isize k;
    double lower; /* the bound on every psi */
    /* NULL, or a further bound for each psi. Minres, Rao's steps and the search ignore it. */
    const double *own_lower;
    const double *start; /* psi, or NULL for the method's standard start */
    double accuracy;
    isize max_evaluations;
    bool exploring; /* one start of many: stop at the accuracy, and spend nothing on making sure */
    const g03_solution *rival; /* if set, stop on nearing it, or once it is out of reach */

    bool nag_path;                       /* for ML: take NAG's iterates, and stop where NAG does */
    double slope_fraction, longest_step; /* of that path's line searches */

    /* If NAG's path fails or Rao's steps slow down, go on by another method. */
    bool persistent;

    /* At iteration 0 and every `monitor_every` after, if that is positive. Sees the counts, the
     * value, psi and the communalities.
     */
    isize monitor_every;
    void (*monitor)(const struct g03_settings *, const g03_solution *);
    void *listener; /* for the monitor's own use */
} g03_settings;

static inline double g03_lower_bound(const g03_settings *settings, isize i) {
    return settings->own_lower ? larger(settings->lower, settings->own_lower[i]) : settings->lower;
}

static inline bool monitor_is_due(const g03_settings *settings, isize iteration) {
    return settings->monitor_every > 0 && iteration % settings->monitor_every == 0;
}

#endif
