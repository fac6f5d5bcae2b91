/* Let A = Psi^-1/2 S Psi^-1/2 have the r leading eigenpairs (theta_n, v_n), with theta = 1 / gamma,
 * and let P = I - V V' project on the rest. A sum of phi over all the eigenvalues needs only traces
 * and a determinant, and taking off the r leading terms leaves the criterion. With B = A^-1:
 *
 *   ML   F = tr(P A P - P) + sum log psi_i - log det S + sum log theta_n
 *   GLS  g = tr(B - I)^2 / 2 - sum phi(gamma_n)
 *
 * The gradient in log psi_i is the sum over m > r of gamma_m phi'(gamma_m) v_im^2, and splits in
 * the same way. It is diag(P - P A P) for ML, and diag(P (B^2 - B) P) for GLS (Joreskog and
 * Goldberger 1971, equation 28).
 *
 * Steps are found as relative changes of psi, by conjugate gradients on an approximate Hessian. Its
 * first part is an elementwise square: P * P for ML (their equation 31), and PBP * PBP for GLS (the
 * first term of 30). The coupling terms of hessian.c are kept for the Ritz vectors that are
 * at hand, which are the ones with small gaps. For ML, those beyond them share a mean weight.
 * Limited-memory BFGS makes up for the rest.
 *
 * As psi_j nears 0, a factor absorbs variable j. ML's terms for it are then differences of size
 * 1 / psi_j, and are taken instead from its residual vector u = P e_j: the gradient is u'u - u'A u.
 */
#include "methods/estimate/leading_objective.h"

#include "methods/eigen/leading_subspace.h"
#include "methods/estimate/solution.h"
#include "support/linalg.h"

/* Empirical. Reaching either limit costs no accuracy: the step is rougher, or the full objective
 * takes over.
 */
enum { BFGS_MEMORY = 8, MOST_ROUNDS = 40, MOST_CG_STEPS = 50 };

/* The Hessian's terms form a triangle, which a product takes so many columns at a time. */
enum { PANEL = 12 };

/* Of the squared residual. The Hessian is too rough to deserve more. */
static const double CG_REDUCTION = 1e-2;

/* A variable is absorbed once the factors leave less than this share of it. */
static const double ABSORBED = 2e-3;

/* The rounding error of a sum, for each unit of its terms' sizes. It allows for long products. */
static const double SUM_ERROR = 32 * ROUNDOFF;

/* An eigenvector's residual is an error of that size in the gradient. So it is held to a share of
 * the gradient's length, which the next point is expected to cut again. Both are empirical.
 */
static const double SHARE_OF_GRADIENT = 0.3, EXPECTED_REDUCTION = 5;

/* The residuals that are enough while iterating, and for the loadings that are returned. */
static const double LEAST_TOLERANCE = 1e-10, FINAL_TOLERANCE = 1e-11;

/* A longer step, on the natural scale, averages a curvature that no longer holds. Empirical. */
static const double LONGEST_SECANT = 0.1;

/* The mean coupling rests on a guess at the spectrum, and too little curvature does more harm than
 * too much. So only this share of it is taken. Empirical.
 */
static const double SHARE_OF_COUPLING = 0.5;

/* A step that took more trials than this was misled by the secants, and the next would be too. */
enum { MOST_TRIALS = 3 };

/* The preconditioner's floor, over psi_i^2. That is about the least that the diagonal can be, so
 * this acts only where rounding has made it zero.
 */
static const double LEAST_DIAGONAL = 1e-4;

/* A curvature below this share of the diagonal's would give a step that the model is too rough to
 * vouch for. Empirical.
 */
static const double LEAST_CURVATURE = 0.01;

typedef struct {
    g03_objective base;
    const g03_settings *settings;
    g03_subspace space;
    double tolerance; /* to which that was last brought */
    isize r;
    double whole_sum, *whole_gradient; /* over all p eigenvalues; the gradient is in log psi */
    double *p_diagonal;                /* the share of each variable that the factors leave */
    isize n_absorbed, *absorbed;
    matrix residual_vectors;    /* P e_j for each of those */
    matrix inverse, first_part; /* for GLS: S^-1 and PBP * PBP */
    matrix weights;             /* of the Hessian's terms (v_m * v_n)(v_m * v_n)', for m >= n */
    double *mean_coupling;      /* of each v_n with the eigenvectors beyond the block, or 0 */

    isize pairs;
    matrix steps, changes; /* of psi and of the gradient, oldest first */
    double *last_psi, *last_gradient;
    bool has_last;
    isize trials; /* evaluations since that point */
} leading_objective;

static void sum_whole_spectrum(leading_objective *f) {
    isize p = f->base.p;
    const double *psi = f->base.psi;
    double sum = 0, size = 0;
    for (isize i = 0; i < p; i++) {
        if (f->base.criterion == G03_LIKELIHOOD) { /* finish_likelihood adds the trace */
            sum += log(psi[i]);
            f->whole_gradient[i] = 1 - 1 / psi[i];
        } else {
            const double *inverse = column(f->inverse, i);
            double *weighted = f->p_diagonal; /* free until the eigenpairs are known */
            for (isize j = 0; j < p; j++)
                weighted[j] = inverse[j] * psi[j];
            double squares = psi[i] * dot(p, weighted, inverse);
            sum += squares / 2 - weighted[i] + 0.5;
            size += squares + 1;
            f->whole_gradient[i] = squares - weighted[i];
        }
    }
    f->whole_sum = sum - (f->base.criterion == G03_LIKELIHOOD ? f->base.correlation->log_det : 0);
    f->base.noise = SUM_ERROR * size;
}

static void find_residual_vectors(leading_objective *f) {
    isize p = f->base.p;
    matrix v = columns(f->space.v, 0, f->r);
    f->n_absorbed = 0;
    for (isize j = 0; j < p && f->n_absorbed < f->r; j++)
        if (f->p_diagonal[j] < ABSORBED)
            f->absorbed[f->n_absorbed++] = j;
    matrix u = columns(f->residual_vectors, 0, f->n_absorbed);
    g03_fill(u, 0);
    for (isize m = 0; m < u.cols; m++)
        AT(u, f->absorbed[m], m) = 1;
    /* The first pass leaves only rounding error in the absorbed rows, and the second mends that. */
    g03_project_out(f->base.ws, v, u);
    g03_project_out(f->base.ws, v, u);
    for (isize m = 0; m < u.cols; m++)
        f->p_diagonal[f->absorbed[m]] = dot(p, column(u, m), column(u, m));
}

/* Adds F's first term, tr(P A P - P), which is minus the sum of the gradient in log psi. As tr A
 * less the leading theta it would cancel terms of 1 / psi, which the gradient has been rid of.
 */
static void finish_likelihood(leading_objective *f) {
    g03_objective *base = &f->base;
    g03_mark mark = base->ws->top;
    isize p = base->p;
    find_residual_vectors(f);
    double *size = g03_vector(base->ws, p), *misfit = g03_vector(base->ws, p);
    for (isize i = 0; i < p; i++)
        size[i] = 1 / base->psi[i];
    matrix u = columns(f->residual_vectors, 0, f->n_absorbed), au = g03_matrix(base->ws, p, u.cols);
    if (u.cols > 0)
        g03_subspace_apply(base->ws, &f->space, u, au);
    /* The gradient took A v as theta v. That error sums to 0 over all variables, but not over some.
     */
    for (isize n = 0; n < f->r && u.cols > 0; n++) {
        const double *v = column(f->space.v, n);
        add_product(p, 2 * f->space.theta[n], v, v, misfit);
        add_product(p, -2, v, column(f->space.av, n), misfit);
    }
    for (isize m = 0; m < u.cols; m++) {
        isize j = f->absorbed[m];
        base->gradient[j] = f->p_diagonal[j] - dot(p, column(u, m), column(au, m));
        size[j] = misfit[j] = 0;
    }
    base->noise = 0;
    for (isize i = 0; i < p; i++) {
        base->value += misfit[i] - base->gradient[i];
        base->noise += SUM_ERROR * size[i];
    }
    g03_release(base->ws, mark);
}

/* Sets the value and gradient from the present Ritz pairs. Returns the rough length of a step. */
static double subtract_leading_pairs(leading_objective *f) {
    g03_objective *base = &f->base;
    isize p = base->p;
    bool likelihood = base->criterion == G03_LIKELIHOOD;
    double *gradient = base->gradient, length = 0;
    base->value = f->whole_sum;
    copy_vector(p, f->whole_gradient, gradient);
    g03_fill(as_column(f->p_diagonal, p), 1);
    for (f->r = 0; f->r < base->k && f->space.theta[f->r] > 1; f->r++) {
        double gamma = 1 / f->space.theta[f->r], slope = gamma * phi_slope(base->criterion, gamma);
        const double *v = column(f->space.v, f->r);
        base->value -= likelihood ? log(gamma) : phi(base->criterion, gamma);
        add_product(p, -slope, v, v, gradient);
        add_product(p, -1, v, v, f->p_diagonal);
    }
    if (likelihood)
        finish_likelihood(f);
    for (isize i = 0; i < p; i++) {
        if (!g03_is_at_bound(base->psi[i], g03_lower_bound(f->settings, i)) || gradient[i] < 0)
            length += square(gradient[i]);
        gradient[i] /= base->psi[i];
        base->scale[i] = likelihood ? base->psi[i] / larger(f->p_diagonal[i], base->psi[i])
                                    : larger(base->psi[i], base->correlation->partial[i]);
    }
    return sqrt(length);
}

static void evaluate(g03_objective *base, const double *psi) {
    leading_objective *f = (leading_objective *)base;
    base->psi = psi;
    f->trials++;
    sum_whole_spectrum(f);
    /* Rough pairs overstate the gradient, and so the tolerance: the last one is a better guide. */
    double aim = f->tolerance > 0 ? f->tolerance / EXPECTED_REDUCTION : INFINITY;
    g03_subspace_move(base->ws, &f->space, psi, base->k, aim);
    for (int round = 0;; round++) {
        f->tolerance =
            larger(SHARE_OF_GRADIENT * smaller(subtract_leading_pairs(f), 1), LEAST_TOLERANCE);
        if (round == MOST_ROUNDS ||
            !g03_subspace_improve(base->ws, &f->space, base->k, f->tolerance, aim))
            break;
    }
}

static void remember_last_step(leading_objective *f) {
    g03_objective *base = &f->base;
    isize p = base->p;
    if (f->trials > MOST_TRIALS)
        f->pairs = 0;
    f->trials = 0;
    if (f->has_last) {
        if (f->pairs == BFGS_MEMORY) {
            f->pairs--;
            g03_copy(columns(f->steps, 1, f->pairs), f->steps);
            g03_copy(columns(f->changes, 1, f->pairs), f->changes);
        }
        double *step = column(f->steps, f->pairs), *change = column(f->changes, f->pairs), size = 0;
        for (isize i = 0; i < p; i++) {
            step[i] = base->psi[i] - f->last_psi[i];
            change[i] = base->gradient[i] - f->last_gradient[i];
            size = larger(size, fabs(step[i]) / base->scale[i]);
        }
        f->pairs = size < LONGEST_SECANT && dot(p, step, change) > 0 ? f->pairs + 1 : 0;
    }
    copy_vector(p, base->psi, f->last_psi);
    copy_vector(p, base->gradient, f->last_gradient);
    f->has_last = true;
}

static void form_gls_first_part(leading_objective *f) {
    g03_workspace *ws = f->base.ws;
    g03_mark mark = ws->top;
    isize p = f->base.p;
    matrix v = columns(f->space.v, 0, f->r), scaled = g03_clone(ws, v), out = f->first_part;
    double *root = g03_vector(ws, p);
    for (isize n = 0; n < f->r; n++)
        scale_vector(p, 1 / f->space.theta[n], column(scaled, n));
    for (isize i = 0; i < p; i++)
        root[i] = sqrt(f->base.psi[i]);
    g03_multiply(ws, 1, scaled, transposed(v), 0, out);
    for (isize j = 0; j < p; j++) {
        double *restrict target = column(out, j);
        for (isize i = 0; i < p; i++)
            target[i] = square(column(f->inverse, j)[i] * root[i] * root[j] - target[i]);
    }
    g03_release(ws, mark);
}

/* ML couples theta with an eigenvalue t by the weight 2 t (1 - t) / (theta - t). Near a minimum the
 * t beyond the block have a mean of about 1, and end at `edge`. Marchenko and Pastur's law does so
 * if edge = (1 + sqrt y)^2. Under it the mean weight is -2 y l / (l - 1)^2, where l is the greater
 * root of theta = l + y l / (l - 1).
 */
static double mean_coupling(double theta, double edge) {
    if (edge <= 1)
        return 0;
    double y = square(sqrt(edge) - 1), middle = (theta + 1 - y) / 2;
    double l = middle + sqrt(larger(square(middle) - theta, 0));
    return l > 1 ? -2 * y * l / square(l - 1) : 0;
}

static void prepare(g03_objective *base) {
    leading_objective *f = (leading_objective *)base;
    const double *theta = f->space.theta;
    remember_last_step(f);
    if (base->criterion == G03_GENERALISED_SQUARES)
        form_gls_first_part(f);
    isize width = f->space.v.cols;
    bool is_near = f->pairs > 0 && base->criterion == G03_LIKELIHOOD; /* the last step was short */
    g03_fill(as_column(f->mean_coupling, width), 0);
    for (isize n = 0; n < f->r && is_near; n++)
        f->mean_coupling[n] = SHARE_OF_COUPLING * mean_coupling(theta[n], theta[width - 1]);
    for (isize n = 0; n < f->r; n++)
        for (isize m = 0; m < f->weights.rows; m++) {
            double weight = 0;
            if (m >= n && m < f->r && base->criterion == G03_LIKELIHOOD)
                weight = m == n ? 1 : 2;
            if (m >= f->r && theta[m] > 1)
                weight =
                    coupling(base->criterion, 1 / theta[n], 1 / theta[m]) / theta[n] / theta[m];
            AT(f->weights, m, n) = weight;
        }
}

/* Adds to y the product of x with the terms (m, n), for `count` n from `left`, and m < width. */
static void add_terms(leading_objective *f, isize left, isize count, isize width, const double *x,
                      double *y) {
    g03_workspace *ws = f->base.ws;
    g03_mark mark = ws->top;
    isize p = f->base.p;
    matrix v = columns(f->space.v, left, width - left), scratch = g03_matrix(ws, p, count);
    g03_scale_rows(x, columns(v, 0, count), scratch);
    matrix inner = g03_product(ws, transposed(v), scratch);
    for (isize n = 0; n < count; n++) {
        /* The sum over the vectors beyond the block is that over all, less that over the block. */
        const double *mean = f->mean_coupling + left;
        bool has_coupling = width > f->r;
        if (has_coupling)
            add_product(p, mean[n], column(scratch, n), column(v, n), y);
        for (isize m = 0; m < v.cols; m++) {
            double weight = AT(f->weights, left + m, left + n);
            if (has_coupling && m >= n)
                weight -= m == n ? mean[n] : mean[n] + mean[m];
            AT(inner, m, n) *= weight;
        }
    }
    g03_multiply(ws, 1, v, inner, 0, scratch);
    for (isize n = 0; n < count; n++)
        add_product(p, 1, column(scratch, n), column(v, n), y);
    g03_release(ws, mark);
}

/* y = H x, with the terms of the first `width` Ritz vectors. */
static void hessian_product(leading_objective *f, isize width, const double *x, double *y) {
    g03_workspace *ws = f->base.ws;
    g03_mark mark = ws->top;
    isize p = f->base.p, r = f->r;
    double *ordinary = g03_clone(ws, as_column(x, p)).data;
    for (isize m = 0; m < f->n_absorbed; m++)
        ordinary[f->absorbed[m]] = 0;
    if (f->base.criterion == G03_LIKELIHOOD)
        for (isize i = 0; i < p; i++)
            y[i] = (2 * f->p_diagonal[i] - 1) * ordinary[i];
    else
        g03_kernels->project(f->first_part, x, y);

    for (isize left = 0; left < r; left += PANEL)
        add_terms(f, left, min_size(PANEL, r - left), width, ordinary, y);

    for (isize m = 0; m < f->n_absorbed; m++)
        add_product(p, x[f->absorbed[m]], column(f->residual_vectors, m),
                    column(f->residual_vectors, m), y);
    for (isize m = 0; m < f->n_absorbed; m++) {
        g03_scale_rows(x, columns(f->residual_vectors, m, 1), as_column(ordinary, p));
        y[f->absorbed[m]] = dot(p, ordinary, column(f->residual_vectors, m));
    }
    g03_release(ws, mark);
}

/* Solves H x = b over the free variables. False if it meets curvature far below the diagonal's. */
static bool conjugate_gradients(leading_objective *f, isize width, const bool *pinned,
                                const double *b, double *x) {
    g03_workspace *ws = f->base.ws;
    isize p = f->base.p;
    double *residual = g03_vector(ws, p), *direction = g03_vector(ws, p);
    double *image = g03_vector(ws, p), *diagonal = g03_vector(ws, p);
    for (isize i = 0; i < p; i++) {
        x[i] = 0;
        residual[i] = b[i];
        diagonal[i] = f->first_part.data ? AT(f->first_part, i, i) : square(f->p_diagonal[i]);
        diagonal[i] = larger(diagonal[i], LEAST_DIAGONAL * square(f->base.psi[i]));
    }
    double goal = 0, previous = 1;
    for (int step = 0; step < MOST_CG_STEPS; step++) {
        double size = 0, expected = 0;
        for (isize i = 0; i < p; i++) {
            image[i] = pinned[i] ? 0 : residual[i] / diagonal[i];
            size += image[i] * residual[i];
        }
        if (step == 0)
            goal = CG_REDUCTION * size;
        if (size <= goal)
            break;
        for (isize i = 0; i < p; i++) {
            direction[i] = image[i] + size / previous * direction[i];
            expected += square(direction[i]) * diagonal[i];
        }
        hessian_product(f, width, direction, image);
        double curvature = dot(p, direction, image);
        if (!(curvature > LEAST_CURVATURE * expected)) {
            if (step == 0)
                copy_vector(p, direction, x);
            return false;
        }
        axpy(p, size / curvature, direction, x);
        axpy(p, -size / curvature, image, residual);
        previous = size;
    }
    return true;
}

static bool moves_pinned(isize p, const bool *pinned, const double *step) {
    for (isize i = 0; i < p; i++)
        if (pinned[i] && step[i] != 0)
            return true;
    return false;
}

/* The two-loop recursion of limited-memory BFGS, around the approximate Hessian. */
static void solve(g03_objective *base, const bool *pinned, double *step) {
    leading_objective *f = (leading_objective *)base;
    g03_mark mark = base->ws->top;
    isize p = base->p, oldest = f->pairs, width = f->space.v.cols;
    double *b = g03_vector(base->ws, p), *x = g03_vector(base->ws, p), share[BFGS_MEMORY];
    if (moves_pinned(p, pinned, step)) {
        for (isize i = 0; i < p; i++)
            x[i] = pinned[i] ? step[i] / base->psi[i] : 0;
        hessian_product(f, f->r, x, b);
    }
    for (isize i = 0; i < p; i++)
        b[i] = -base->gradient[i] - b[i] / base->psi[i];

    while (oldest > 0 && !moves_pinned(p, pinned, column(f->steps, oldest - 1))) {
        const double *s = column(f->steps, --oldest), *y = column(f->changes, oldest);
        share[oldest] = dot(p, s, b) / dot(p, s, y);
        axpy(p, -share[oldest], y, b);
    }
    g03_scale_rows(base->psi, as_column(b, p), as_column(b, p));
    /* The coupling terms are negative. Without them the model is semidefinite. */
    if (!conjugate_gradients(f, width, pinned, b, x))
        conjugate_gradients(f, f->r, pinned, b, x);
    g03_scale_rows(base->psi, as_column(x, p), as_column(x, p));
    for (isize j = oldest; j < f->pairs; j++) {
        const double *s = column(f->steps, j), *y = column(f->changes, j);
        axpy(p, share[j] - dot(p, y, x) / dot(p, s, y), s, x);
    }
    for (isize i = 0; i < p; i++)
        if (!pinned[i])
            step[i] = x[i];
    g03_release(base->ws, mark);
}

static void loadings(g03_objective *base, matrix out) {
    leading_objective *f = (leading_objective *)base;
    g03_fill(out, 0);
    for (isize n = 0; n < f->r; n++)
        for (isize i = 0; i < base->p; i++)
            AT(out, i, n) = AT(f->space.v, i, n) * sqrt(base->psi[i] * (f->space.theta[n] - 1));
}

g03_objective *g03_leading_objective(g03_workspace *ws, const g03_correlation *correlation,
                                     g03_criterion criterion, const g03_settings *settings,
                                     const matrix *directions) {
    isize p = correlation->p, k = settings->k;
    leading_objective *f = g03_zeroed(ws, 1, sizeof *f);
    f->base = g03_new_objective(ws, correlation, criterion, k);
    f->base.evaluate = evaluate;
    f->base.prepare = prepare;
    f->base.solve = solve;
    f->base.loadings = loadings;
    f->settings = settings;
    f->space = g03_new_subspace(ws, correlation, k, directions);
    f->whole_gradient = g03_vector(ws, p);
    f->p_diagonal = g03_vector(ws, p);
    f->absorbed = g03_zeroed(ws, k, sizeof(isize));
    f->residual_vectors = g03_matrix(ws, p, k);
    f->weights = g03_matrix(ws, f->space.v.cols, k);
    f->mean_coupling = g03_vector(ws, f->space.v.cols);
    f->steps = g03_matrix(ws, p, BFGS_MEMORY);
    f->changes = g03_matrix(ws, p, BFGS_MEMORY);
    f->last_psi = g03_vector(ws, p);
    f->last_gradient = g03_vector(ws, p);
    if (criterion == G03_GENERALISED_SQUARES) {
        f->inverse = g03_clone(ws, correlation->inverse_factor);
        g03_inverse_from_factor(ws, f->inverse);
        f->first_part = g03_matrix(ws, p, p);
    }
    return &f->base;
}

bool g03_leading_finish(g03_objective *base, double *theta) {
    leading_objective *f = (leading_objective *)base;
    int round = 0;
    while (round < MOST_ROUNDS &&
           g03_subspace_improve(base->ws, &f->space, base->k, FINAL_TOLERANCE, FINAL_TOLERANCE))
        round++;
    subtract_leading_pairs(f);
    copy_vector(base->k, f->space.theta, theta);
    return round < MOST_ROUNDS;
}

void g03_leading_directions(const g03_objective *f, matrix directions) {
    g03_subspace_directions(&((const leading_objective *)f)->space, directions);
}
