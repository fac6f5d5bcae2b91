/* Subspace iteration with a Chebyshev filter. Nearly all the work is block products with S, and the
 * only eigenproblem is of the block's own width.
 *
 * The eigenvalues outside the block lie in [0, c], with c about its last Ritz value. Of all the
 * polynomials of degree d that stay within 1 there, Chebyshev's T_d(2 theta / c - 1) grows fastest
 * beyond: it is cosh(d a), where cosh a = 2 theta / c - 1. So multiplying a vector by T_d of
 * 2 A / c - I shrinks its error by that factor, and d follows from the residual that is wanted. A
 * round filters the block V, makes it orthonormal, and turns it by the eigenvectors of V'A V, which
 * is Rayleigh and Ritz's step.
 *
 * A Heywood variable gives A a row and an eigenvalue of size 1 / psi, up to 1e16. The other vectors
 * are then tiny in that row, and must be so to full relative accuracy. They are, as long as each is
 * cleared of the stronger ones after every product, and the small eigenproblem is solved as graded.
 */
#include "methods/eigen/leading_subspace.h"

#include <math.h>

#include "methods/eigen/graded.h"
#include "methods/sample/packed_product.h"
#include "support/linalg.h"
#include "support/rounding.h"

/* A degree is planned from Ritz values, which a round improves. So none is long. Empirical. */
enum { HIGHEST_DEGREE = 16 };

/* A group ends where joining it would waste more products with a vector than a new group costs. */
enum { COST_OF_A_GROUP = 16 };

/* While no weight changes by more than this factor, the last Ritz values can plan a filter. */
static const double MODEST_CHANGE = 1.5;

/* The first extra column's residual, as a share of the gap that parts the wanted pairs from the
 * cut, below which the extra columns need no filter. Empirical.
 */
static const double RESTING_RESIDUAL = 0.05;

/* The most by which the filter may favour a group's first vector, before the others are lost. */
static const double LARGEST_GROWTH = 1e10;

/* An eigenvalue, or a diagonal element of A, from which residuals are taken relative to it. */
static const double HEAVY = 1e4;

/* A Ritz value is planned for as at least this multiple of the cut, or a tie would gain nothing. */
static const double LEAST_SEPARATION = 1.01;

/* Eigenvalues that count in the criterion lie around 1, so a lower cut is only a poor estimate. */
static const double LOWEST_CUT = 0.25;

/* Gram-Schmidt is repeated on a column whose squared length falls by more than the first. It gives
 * up on one that falls to the second, where products underflow, or that needs too many passes.
 */
static const double SAFE_SHRINKAGE = 16, VANISHED = 1e-250;
enum { MOST_PASSES = 5 };

typedef void product(g03_workspace *, const g03_correlation *, matrix x, matrix y);

static void apply(g03_workspace *ws, const g03_subspace *s, product *times, matrix x, matrix ax) {
    g03_mark mark = ws->top;
    matrix scaled = g03_matrix(ws, x.rows, x.cols);
    g03_scale_rows(s->weight, x, scaled);
    times(ws, s->correlation, scaled, ax);
    g03_scale_rows(s->weight, ax, ax);
    g03_release(ws, mark);
    g03_poll(ws);
}

void g03_subspace_apply(g03_workspace *ws, const g03_subspace *s, matrix x, matrix ax) {
    apply(ws, s, g03_correlation_times, x, ax);
}

/* Gram-Schmidt on column j, against those from `first` on. A column that shrinks much has lost its
 * orthogonality to the others too, and is cleared of them all.
 */
static void finish_column(g03_subspace *s, isize first, isize j, double before, double *overlap) {
    isize p = s->v.rows;
    matrix target = columns(s->v, j, 1);
    double *x = target.data;
    for (int pass = 0;; pass++, first = 0) {
        matrix earlier = columns(s->v, first, j - first);
        g03_kernels->project(earlier, x, overlap);
        g03_kernels->multiply(-1, earlier, as_column(overlap, j - first), 1, target);
        double after = dot(p, x, x);
        /* A has less rank than the block has columns, or a direction that it lacked has overflowed.
         */
        if (after < VANISHED || !isfinite(after) || pass == MOST_PASSES) {
            fill_random(&s->stream, target);
            after = dot(p, x, x);
        } else if (!(after < before / SAFE_SHRINKAGE)) {
            scale_vector(p, 1 / sqrt(after), x);
            return;
        }
        before = after;
    }
}

/* Columns first to end - 1, a panel at a time so that most of the work is in products. */
static void orthonormalise(g03_workspace *ws, g03_subspace *s, isize first, isize end) {
    enum { PANEL = 8 };
    g03_mark mark = ws->top;
    double *overlap = g03_vector(ws, end), before[PANEL];
    for (isize left = first; left < end; left += PANEL) {
        matrix panel = columns(s->v, left, min_size(PANEL, end - left));
        for (isize j = 0; j < panel.cols; j++)
            before[j] = dot(panel.rows, column(panel, j), column(panel, j));
        g03_project_out(ws, columns(s->v, 0, left), panel);
        for (isize j = 0; j < panel.cols; j++)
            finish_column(s, left, left + j, before[j], overlap);
    }
    g03_release(ws, mark);
}

static void measure_residuals(g03_workspace *ws, g03_subspace *s) {
    isize p = s->v.rows;
    double *difference = g03_vector(ws, p), *damping = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        damping[i] = smaller(1, sqrt(HEAVY) / s->weight[i]);
    for (isize j = 0; j < s->v.cols; j++) {
        copy_vector(p, column(s->av, j), difference);
        axpy(p, -s->theta[j], column(s->v, j), difference);
        g03_scale_rows(damping, as_column(difference, p), as_column(difference, p));
        s->residual[j] = sqrt(dot(p, difference, difference) / larger(1, s->theta[j] / HEAVY));
    }
}

/* Replaces an orthonormal basis in v by the Ritz vectors of its span. */
static void rayleigh_ritz(g03_workspace *ws, g03_subspace *s) {
    g03_mark mark = ws->top;
    isize p = s->v.rows, width = s->v.cols;
    matrix basis = g03_clone(ws, s->v), image = g03_matrix(ws, p, width);
    matrix rotation = g03_matrix(ws, width, width);
    g03_subspace_apply(ws, s, basis, image);
    s->error_scale =
        g03_graded_eigen(ws, g03_product(ws, transposed(basis), image), s->theta, rotation);
    g03_multiply(ws, 1, basis, rotation, 0, s->v);
    g03_multiply(ws, 1, image, rotation, 0, s->av);
    measure_residuals(ws, s);
    g03_release(ws, mark);
}

/* v = T(B) v in columns first to end - 1, for B = 2 A / cut - 1 and the Chebyshev polynomial T: it
 * is within 1 on [0, cut] alone. The columns before them are orthonormal. Spoils av there.
 *
 * With B v = x v + r, the recurrence is for y = T(B) v - T(x) v. That is as small as the residual,
 * so its products can be in single precision however accurate v is to become.
 */
static void filter(g03_workspace *ws, g03_subspace *s, isize first, isize end, double cut,
                   int degree) {
    g03_mark mark = ws->top;
    isize p = s->v.rows, width = end - first;
    matrix stronger = columns(s->v, 0, first), v = columns(s->v, first, width);
    matrix r = columns(s->av, first, width), image = g03_matrix(ws, p, width);
    double slope = 2 / cut, *angle = g03_vector(ws, width); /* T(x) = cosh(degree angle) */
    for (isize j = 0; j < width; j++) {
        double theta = larger(s->theta[first + j], cut);
        angle[j] = acosh(larger(slope * theta - 1, 1));
        axpy(p, -theta, column(v, j), column(r, j));
        scale_vector(p, slope, column(r, j));
    }
    if (degree > 1)
        g03_project_out(ws, stronger, r);
    matrix older = column_major(g03_vector(ws, p * width), p, width), newer = g03_clone(ws, r);
    for (int n = 1; n < degree; n++) {
        if (n > 1)
            g03_project_out(ws, stronger, newer);
        apply(ws, s, g03_correlation_times_roughly, newer, image);
        for (isize j = 0; j < width; j++) {
            double t = cosh(n * angle[j]);
            for (isize i = j * p; i < (j + 1) * p; i++)
                older.data[i] =
                    2 * (slope * image.data[i] - newer.data[i] + t * r.data[i]) - older.data[i];
        }
        matrix newest = older;
        older = newer;
        newer = newest;
    }
    for (isize j = 0; j < width; j++)
        axpy(p, 1 / cosh(degree * angle[j]), column(newer, j), column(v, j));
    g03_release(ws, mark);
}

g03_subspace g03_new_subspace(g03_workspace *ws, const g03_correlation *correlation, isize k,
                              const matrix *directions) {
    isize p = correlation->p, width = min_size(subspace_width(k), p);
    g03_subspace s = {.correlation = correlation,
                      .weight = g03_vector(ws, p),
                      .v = g03_matrix(ws, p, width),
                      .av = g03_matrix(ws, p, width),
                      .theta = g03_vector(ws, width),
                      .residual = g03_vector(ws, width)};
    g03_fill(as_column(s.weight, p), 1);
    if (directions) {
        g03_copy(*directions, s.av);
    } else {
        fill_random(&s.stream, s.v);
        g03_subspace_apply(ws, &s, s.v, s.av);
    }
    return s;
}

/* The logarithm of what one degree of the filter gains for pair n. */
static double gain(const g03_subspace *s, isize n, double cut) {
    return acosh(2 * larger(s->theta[n] / cut, LEAST_SEPARATION) - 1);
}

static int degree_needed(const g03_subspace *s, isize n, double cut, double tolerance) {
    double attainable =
        g03_rounding_of_sum(s->v.rows) * larger(s->error_scale, smaller(s->theta[n], HEAVY));
    double separation = 1 - 1 / larger(s->theta[n] / cut, LEAST_SEPARATION);
    double excess = s->residual[n] / larger(tolerance * separation, attainable);
    return excess > 1 ? (int)smaller(ceil(acosh(2 * excess) / gain(s, n, cut)), HIGHEST_DEGREE) : 0;
}

static double unwanted_edge(const g03_subspace *s) {
    return larger(s->theta[s->v.cols - 1], LOWEST_CUT);
}

static isize count_heavy(const g03_subspace *s, isize most) {
    isize count = 0;
    while (count < most && s->theta[count] > HEAVY)
        count++;
    return count;
}

/* The extra columns only stand for what the filter leaves in the others, and so may be rough. But
 * if a round without them was not enough, they may be the cause.
 */
static bool extras_may_rest(const g03_subspace *s, isize k) {
    if (k == s->v.cols || s->extras_rested)
        return false;
    return s->residual[k] < RESTING_RESIDUAL * (s->theta[k - 1] - unwanted_edge(s));
}

/* Weak pairs need a high degree, in which strong ones would swamp them and need none. So the pairs
 * are filtered in groups, from the strongest down, each to its own degree. The extra columns go
 * with the weakest group, or if they may rest, in one of their own with degree 1.
 */
static void filter_in_groups(g03_workspace *ws, g03_subspace *s, isize k, double tolerance) {
    double cut = unwanted_edge(s);
    s->extras_rested = extras_may_rest(s, k);
    for (isize first = 0, end; first < s->v.cols; first = end) {
        int safe = (int)larger(log(LARGEST_GROWTH) / gain(s, first, cut), 1), degree = 1;
        for (end = first; end < k; end++) {
            int needed = degree_needed(s, end, cut, tolerance);
            bool is_costly = (needed - degree) * (end - first) > COST_OF_A_GROUP;
            if (end > first && (needed > safe || is_costly))
                break;
            degree = (int)max_size(degree, min_size(needed, safe));
        }
        if (first == k || (end == k && !s->extras_rested))
            end = s->v.cols;
        filter(ws, s, first, end, cut, degree);
        /* Gram-Schmidt alone leaves a roundoff of each heavy vector, which A would magnify. */
        g03_project_out(ws, columns(s->v, 0, count_heavy(s, first)),
                        columns(s->v, first, end - first));
        orthonormalise(ws, s, first, end);
    }
    rayleigh_ritz(ws, s);
}

bool g03_subspace_improve(g03_workspace *ws, g03_subspace *s, isize k, double tolerance,
                          double aim) {
    for (isize n = 0; n < k; n++)
        if (degree_needed(s, n, unwanted_edge(s), tolerance) > 0) {
            filter_in_groups(ws, s, k, smaller(aim, tolerance));
            return true;
        }
    return false;
}

/* The weights' change adds theta (change - 1 / change) v to a pair's residual, and this allows for
 * it. Only what lies outside the block needs the filter: empirically, about 1 / cut of the whole.
 */
static void predict_residuals(g03_subspace *s, const double *change) {
    for (isize n = 0; n < s->v.cols; n++) {
        double squares = 0;
        for (isize i = 0; i < s->v.rows; i++)
            squares += square((change[i] - 1) * column(s->v, n)[i]);
        s->residual[n] += 2 * sqrt(squares) * smaller(s->theta[n], HEAVY) / unwanted_edge(s);
    }
}

void g03_subspace_move(g03_workspace *ws, g03_subspace *s, const double *psi, isize k,
                       double tolerance) {
    /* Psi^1/2 A v has the direction of the loadings, which change far less than v does. */
    g03_mark mark = ws->top;
    isize p = s->v.rows;
    double *change = g03_vector(ws, p), largest = 0;
    for (isize i = 0; i < p; i++) {
        double weight = 1 / sqrt(psi[i]);
        change[i] = weight / s->weight[i];
        largest = larger(largest, larger(change[i], 1 / change[i]));
        s->weight[i] = weight;
    }
    s->extras_rested = false;
    g03_scale_rows(change, s->av, s->av);
    if (s->error_scale > 0 && largest < MODEST_CHANGE) {
        /* With an estimate of the new residuals, this saves a round of Rayleigh and Ritz. */
        predict_residuals(s, change);
        for (isize i = 0; i < p; i++)
            change[i] = 1 / change[i];
        g03_scale_rows(change, s->v, s->v);
        filter_in_groups(ws, s, k, tolerance);
    } else {
        g03_copy(s->av, s->v);
        orthonormalise(ws, s, 0, s->v.cols);
        rayleigh_ritz(ws, s);
    }
    g03_release(ws, mark);
}

void g03_subspace_directions(const g03_subspace *s, matrix directions) {
    for (isize j = 0; j < directions.cols; j++)
        for (isize i = 0; i < directions.rows; i++)
            column(directions, j)[i] = column(s->av, j)[i] / s->weight[i];
}
