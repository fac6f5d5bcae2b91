/* The greatest lower bound is 1 - sum(theta) / 1'Sigma 1, for the error variances theta of greatest
 * sum that leave Sigma - diag(theta) semidefinite. It is found on the correlation scale, as the
 * problem of mintrace_sweeps.h with the variances for weights.
 *
 * A variable that the others determine exactly can have no error variance. So in a singular matrix
 * those are partialled out, which leaves a positive definite problem for the rest.
 */
#include "methods/reliability/mintrace.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* How far below 0 an eigenvalue of a singular matrix may be, once rounded to ten digits. */
static const double ROUNDED_ZERO = 1e-9;

/* A matrix that needs a larger ridge than this, a thousand rounded zeros, was not barely definite.
 */
static const double LARGEST_RIDGE = 1e-6;

/* An eigenvalue of the true scores that would be 0 at the optimum is of the order of the gap, or of
 * rounding. The factors are empirical. Above the ceiling one is kept anyway, so that F F' is right.
 */
static const double ZERO_IN_GAPS = 10, ZERO_IN_ROUNDINGS = 100, LARGEST_ZERO = 1e-7;

/* The variables with variance of their own, and their matrix given the others. */
typedef struct {
    const isize *index;
    g03_correlation given;
} remainder_part;

static remainder_part partial_out(g03_workspace *ws, matrix s, g03_defect defect) {
    isize *kept = g03_zeroed(ws, s.rows, sizeof(isize)),
          *gone = g03_zeroed(ws, s.rows, sizeof(isize));
    isize p = 0, q = 0;
    for (isize i = 0; i < s.rows; i++) {
        if (defect.involved[i])
            gone[q++] = i;
        else
            kept[p++] = i;
    }
    remainder_part part = {kept, {.p = p, .s = g03_submatrix(ws, s, kept, p, kept, p)}};
    if (p == 0)
        return part;

    matrix basis = g03_submatrix(ws, s, gone, q, gone, q);
    double *values = g03_vector(ws, q);
    g03_eigen(ws, basis, values);
    for (isize j = 0; j < q; j++)
        scale_vector(q, j >= defect.nullity && values[j] > 0 ? 1 / sqrt(values[j]) : 0,
                     column(basis, j));
    matrix explained = g03_product(ws, g03_submatrix(ws, s, kept, p, gone, q), basis);
    g03_multiply(ws, -1, explained, transposed(explained), 1, part.given.s);
    /* Rounding can leave what is barely definite just short of it. */
    for (double ridge = negligible_eigenvalue(s.rows); !g03_try_factorise(ws, &part.given);
         ridge *= 4) {
        if (ridge > LARGEST_RIDGE)
            g03_abandon(ws, G03_DECOMPOSITION_FAILED);
        for (isize i = 0; i < p; i++)
            AT(part.given.s, i, i) += ridge;
    }
    return part;
}

/* `scale` has the standard deviations over the largest, so that no sum overflows. */
static void lower_bounds(matrix s, const double *scale, double error_sum, double partial_sum,
                         g03_mintrace_result *result) {
    double p = (double)s.rows, trace = dot(s.rows, scale, scale), covariances = 0, squares = 0;
    for (isize j = 0; j < s.cols; j++)
        for (isize i = j + 1; i < s.rows; i++) {
            double covariance = AT(s, i, j) * scale[i] * scale[j];
            covariances += 2 * covariance;
            squares += 2 * square(covariance);
        }
    double total = trace + covariances;
    if (total <= negligible_eigenvalue(s.rows) * trace)
        total = NAN;
    result->bound = 1 - error_sum / total;
    result->alpha = p / (p - 1) * covariances / total;
    result->lambda2 = (covariances + sqrt(p / (p - 1) * squares)) / total;
    result->lambda6 = 1 - partial_sum / total;
}

/* The principal axes of the standardised true scores, without those no larger than `negligible`. */
static matrix true_score_loadings(g03_workspace *ws, const g03_correlation *c, const double *errors,
                                  double negligible) {
    isize p = c->p, rank = 0;
    matrix axes = g03_clone(ws, c->s);
    double *values = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        AT(axes, i, i) = c->sd[i] > 0 ? 1 - errors[i] : 0;
    g03_eigen(ws, axes, values);
    g03_reverse_columns(axes);
    for (; rank < p && values[p - 1 - rank] > negligible; rank++) {
        double *axis = column(axes, rank), sum = 0;
        for (isize i = 0; i < p; i++)
            sum += axis[i];
        scale_vector(p, copysign(sqrt(values[p - 1 - rank]), sum), axis);
    }
    g03_scale_rows(c->sd, axes, axes);
    return columns(axes, 0, rank);
}

bool g03_minimum_trace(g03_workspace *ws, g03_correlation *c, g03_mintrace_settings settings,
                       g03_mintrace_result *result) {
    isize p = c->p;
    double largest = g03_largest_size(as_column(c->sd, p));
    double *scale = g03_clone(ws, as_column(c->sd, p)).data;
    g03_divide(as_column(scale, p), largest);
    for (isize i = 0; i < p; i++) /* a constant is a variable apart, with no weight */
        AT(c->s, i, i) = 1;
    c->data = NULL;

    g03_defect defect = g03_factorise(ws, c);
    if (defect.kind != G03_SOUND && defect.smallest < -ROUNDED_ZERO) {
        lower_bounds(c->s, scale, NAN, NAN, result);
        return false;
    }
    remainder_part whole = {g03_all_columns(ws, p), *c};
    remainder_part own = defect.kind == G03_SOUND ? whole : partial_out(ws, c->s, defect);
    remainder_part part = settings.constrained ? own : whole;

    double *weights = g03_vector(ws, p), *errors = g03_vector(ws, p), partial_sum = 0;
    for (isize i = 0; i < part.given.p; i++)
        weights[i] = square(scale[part.index[i]]);
    for (isize i = 0; i < own.given.p; i++)
        partial_sum += own.given.partial[i] * square(scale[own.index[i]]);
    g03_trace_problem problem = {.c = part.given.s,
                                 .weights = weights,
                                 .partial = part.given.partial,
                                 .wanted_gap = settings.accuracy * dot(p, scale, scale),
                                 .max_sweeps = settings.max_sweeps,
                                 .rank = settings.rank,
                                 .seed = settings.seed};
    if (settings.constrained)
        problem.inverse_factor = part.given.inverse_factor;
    g03_trace_solution found = {.errors = errors};
    if (part.given.p > 0 && largest > 0)
        found = g03_mintrace_sweeps(ws, &problem);
    for (isize i = 0; i < part.given.p; i++)
        errors[part.index[i]] = found.errors[i];

    *result = (g03_mintrace_result){.errors = errors,
                                    .gap = found.gap * square(largest),
                                    .certified = found.gap <= problem.wanted_gap,
                                    .sweeps = found.sweeps,
                                    .rank = found.rank};
    lower_bounds(c->s, scale, dot(part.given.p, weights, found.errors), partial_sum, result);
    double negligible = larger(smaller(ZERO_IN_GAPS * found.gap, LARGEST_ZERO),
                               ZERO_IN_ROUNDINGS * negligible_eigenvalue(p));
    result->loadings = true_score_loadings(ws, c, errors, negligible);
    for (isize i = 0; i < p; i++)
        errors[i] *= square(c->sd[i]);
    return true;
}
