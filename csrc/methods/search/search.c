/* Minima differ mostly in which variables are at the bound, each of which takes a factor for
 * itself, and otherwise in which weak factors are kept. So the starts take turns among four kinds:
 *
 *   single     the standard start with one variable at the bound
 *   neighbour  the best solution with one variable moved on or off the bound
 *   mutation   the best solution with one factor taken out, and perhaps a variable put at the bound
 *   scatter    the standard start shaken at random, with several variables at the bound
 *
 * Variables take their turn in order of how badly the best solution fits them, which matters when p
 * is too large for all to have one.
 *
 * These starts are blind. In a large problem the exchanges of exchange.h come first, and the starts
 * go in batches, each planned before any of it runs, so that the number of threads changes nothing.
 */
#include "methods/search/search.h"

#include <math.h>
#include <string.h>

#include "methods/eigen/leading_subspace.h"
#include "methods/estimate/fast_route.h"
#include "methods/estimate/leading_objective.h"
#include "methods/estimate/many_fits.h"
#include "methods/sample/packed_product.h"
#include "methods/search/exchange.h"
#include "support/linalg.h"
#include "support/random.h"

/* Exploring stops at this step. The value is then far more accurate, and only the winner is
 * refined. Minres converges linearly, so its last change must be smaller for the same error.
 */
static const double ROUGH_ACCURACY = 2e-4, ROUGH_MINRES_ACCURACY = 2e-6;

/* Values closer than the first are the same minimum: a rough one is off by about the square of its
 * step. A gain of the second is still taken, since refining it costs little.
 */
static const double SAME_VALUE = 5e-7, LEAST_GAIN = 5e-8;

/* More minima than this are not counted, and a start that is slower than this is not worth it. */
enum { MOST_MINIMA = 1000, MOST_ROUGH_EVALUATIONS = 100 };

/* The starts of a large problem that are planned together. */
enum { BATCH = 6 };

/* Added to psi in a standardised residual, so that a variable at the bound does not outrank all. */
static const double PSI_OFFSET = 0.01;

/* The rest are empirical. They decide how hard the search looks, and never what is a minimum. */
static const double SHARE_WITH_BOUND = 0.75;            /* of the mutations */
static const double SCATTER_LOW = -2, SCATTER_HIGH = 1; /* of the logarithm of psi's change */
static const double MINRES_START = 0.5; /* for psi, since S need not have an inverse */
static const double MOST_BLIND_STARTS = 600;
static const double BLIND_WORK = 15000; /* starts times the cost of one, which is p if p is small */
static const double CHEAP_ORDER = 30;   /* above which that cost grows as p^1.5 */
static const double SPARE_STARTS = 16;  /* beyond one for each variable, after the last gain */
static const double STARTS_PER_MINIMUM = 8;
static const double EXCHANGE_WORK = 40; /* evaluations times the subspace's width, over p */
static const double FULL_BUDGET_ORDER = 450;
enum { ANCHOR_DRAWS = 3 };

typedef struct {
    g03_workspace *ws;
    const g03_correlation *correlation;
    g03_method method;
    g03_settings rough;
    g03_random stream;
    g03_solution *best, trials[BATCH];
    double *standard; /* psi */
    double *minima;
    g03_search_report report;
    g03_search_plan plan;

    isize *singles, next_single;       /* variables, in their order */
    isize *neighbours, next_neighbour; /* likewise, and begun again with each new best */
    isize last_improvement, turn, blind_starts;

    g03_exchanges *exchanges; /* NULL if the problem is not large */
    double evaluations_left;  /* for those */
} search;

static int batch_size(const search *s) {
    return s->exchanges ? BATCH : 1;
}

static bool is_bound(const search *s, double psi) {
    return g03_is_at_bound(psi, larger(s->rough.lower, G03_LEADING_FLOOR));
}

/* Orders the neighbours: those at the bound first, then by their largest standardised residual. */
static void rank_variables(search *s) {
    g03_mark mark = s->ws->top;
    isize p = s->correlation->p;
    matrix loadings = s->best->loadings, misfit = g03_matrix(s->ws, p, 1);
    double *urgency = g03_vector(s->ws, p);
    const double *psi = s->best->psi;
    for (isize j = 0; j < p; j++) {
        if (!is_wide(s->correlation)) {
            g03_copy(columns(s->correlation->s, j, 1), misfit);
            g03_multiply(s->ws, -1, loadings, transposed(row_of(loadings, j)), 1, misfit);
            misfit.data[j] = 0;
            for (isize i = 0; i < p; i++)
                urgency[j] += square(square(misfit.data[i]) /
                                     ((psi[i] + PSI_OFFSET) * (psi[j] + PSI_OFFSET)));
        } else {
            urgency[j] = -psi[j];
        }
        urgency[j] = is_bound(s, psi[j]) ? INFINITY : urgency[j];
    }
    g03_order_descending(p, urgency, s->neighbours);
    g03_release(s->ws, mark);
}

static bool single(search *s, double *psi) {
    if (s->next_single == s->correlation->p)
        return false;
    copy_vector(s->correlation->p, s->standard, psi);
    psi[s->singles[s->next_single++]] = s->rough.lower;
    return true;
}

static bool neighbour(search *s, double *psi) {
    if (s->next_neighbour == s->correlation->p)
        return false;
    isize i = s->neighbours[s->next_neighbour++];
    copy_vector(s->correlation->p, s->best->psi, psi);
    psi[i] = is_bound(s, psi[i]) ? 1 : s->rough.lower;
    return true;
}

/* Takes out the factor that a variable measures, whatever the rotation, into psi. */
static bool mutation(search *s, double *psi) {
    matrix loadings = s->best->loadings;
    isize p = loadings.rows, anchor = random_index(&s->stream, p);
    for (int draw = 1; draw < ANCHOR_DRAWS; draw++) { /* favours those that a factor serves well */
        isize other = random_index(&s->stream, p);
        anchor = s->best->psi[other] < s->best->psi[anchor] ? other : anchor;
    }
    g03_multiply(s->ws, 1, loadings, transposed(row_of(loadings, anchor)), 0, as_column(psi, p));
    double length = larger(psi[anchor], ROUNDOFF); /* 0 if no factor reaches that variable */
    for (isize i = 0; i < p; i++)
        psi[i] = s->best->psi[i] + square(psi[i]) / length;
    double urgent = square(random_uniform(&s->stream));
    if (random_uniform(&s->stream) < SHARE_WITH_BOUND)
        psi[s->neighbours[(isize)(urgent * (double)(p - 1) + 0.5)]] = s->rough.lower;
    return true;
}

static bool scatter(search *s, double *psi) {
    isize p = s->correlation->p;
    for (isize i = 0; i < p; i++)
        psi[i] = s->standard[i] *
                 exp(SCATTER_LOW + (SCATTER_HIGH - SCATTER_LOW) * random_uniform(&s->stream));
    for (isize count = random_index(&s->stream, s->rough.k + 1); count > 0; count--)
        psi[random_index(&s->stream, p)] = s->rough.lower;
    return true;
}

static void count_minimum(search *s, double value) {
    for (isize i = 0; i < s->report.minima; i++)
        if (fabs(value - s->minima[i]) < SAME_VALUE)
            return;
    if (s->report.minima < MOST_MINIMA)
        s->minima[s->report.minima++] = value;
}

static void pass_directions(const g03_solution *from, g03_solution *to) {
    to->has_directions = from->has_directions;
    if (from->has_directions)
        g03_copy(from->directions, to->directions);
}

static void adopt(search *s, const g03_solution *trial) {
    s->best->value = trial->value;
    copy_vector(s->correlation->p, trial->psi, s->best->psi);
    g03_copy(trial->loadings, s->best->loadings);
    pass_directions(trial, s->best);
    rank_variables(s);
    if (s->exchanges)
        g03_review_exchanges(s->ws, s->exchanges, s->best);
    s->next_neighbour = 0;
    s->last_improvement = s->blind_starts;
    s->report.improved = true;
}

/* The number of starts grows with the minima met, up to a ceiling that falls with the cost of one.
 */
static bool wants_blind_start(const search *s) {
    double p = (double)s->correlation->p, cost = p * sqrt(larger(1, p / CHEAP_ORDER));
    double ceiling = smaller(MOST_BLIND_STARTS, BLIND_WORK / cost) - 1;
    double patience = smaller(p + SPARE_STARTS, ceiling / 2);
    double wanted = (double)s->last_improvement + patience +
                    STARTS_PER_MINIMUM * (double)(s->report.minima - 1);
    if (s->report.minima > 1 && s->evaluations_left > 0)
        return true;
    return (double)s->blind_starts < smaller(wanted, ceiling);
}

static bool plan_start(search *s, g03_exchange *exchange, double *psi) {
    bool (*const kinds[])(search *, double *) = {single, neighbour, mutation, scatter};
    isize asked = s->plan.starts;
    if (asked && s->report.starts == asked)
        return false;
    *exchange = (g03_exchange){-1, -1};
    if (!(s->exchanges && (asked || s->evaluations_left > 0) &&
          g03_next_exchange(s->exchanges, s->best, exchange, psi))) {
        if (!asked && !wants_blind_start(s))
            return false;
        while (!kinds[s->turn++ % 4](s, psi))
            continue;
        s->blind_starts++;
    }
    s->report.starts++;
    return true;
}

/* False if there was no start left to make. */
static bool try_batch(search *s) {
    g03_exchange exchanges[BATCH];
    int count = 0, lowest = 0;
    while (count < batch_size(s) && plan_start(s, exchanges + count, s->trials[count].psi)) {
        pass_directions(s->best, s->trials + count);
        count++;
    }
    if (count == 0)
        return false;
    g03_estimate_each(s->ws, s->correlation, s->method, &s->rough, s->plan.threads, count,
                      s->trials);
    for (int i = 0; i < count; i++) {
        const g03_solution *trial = s->trials + i;
        if (trial->status == G03_CONVERGED)
            count_minimum(s, trial->value);
        if (s->exchanges)
            g03_record_exchange(s->exchanges, exchanges[i], s->best, trial);
        s->evaluations_left -= (double)trial->evaluations;
        lowest = trial->value < s->trials[lowest].value ? i : lowest;
    }
    if (s->trials[lowest].value < s->best->value - LEAST_GAIN)
        adopt(s, s->trials + lowest);
    return true;
}

/* With a factor to spare, an exact fit can give it any one variable's uniqueness. Prefers the exact
 * fit with the fewest factors, whose other columns are then zero.
 */
static void drop_spare_factors(g03_workspace *ws, const g03_correlation *correlation,
                               g03_method method, g03_settings settings, g03_solution *best) {
    g03_mark mark = ws->top;
    isize p = correlation->p;
    g03_solution fewer = g03_new_solution(ws, p, settings.k, false);
    settings.start = NULL;
    while (settings.k-- > 0) {
        fewer.loadings.cols = settings.k;
        if (settings.k > 0) {
            g03_estimate(ws, correlation, method, &settings, &fewer);
        } else {
            fewer.value = square(g03_norm(correlation->s)) - (double)p;
            g03_fill(as_column(fewer.psi, p), 1);
            g03_fill(as_column(fewer.communalities, p), 0);
        }
        if (!(fewer.value < G03_EXACT_FIT))
            break;
        best->status = settings.k > 0 ? fewer.status : G03_CONVERGED;
        best->value = larger(fewer.value, 0);
        copy_vector(p, fewer.psi, best->psi);
        copy_vector(p, fewer.communalities, best->communalities);
        g03_fill(best->loadings, 0);
        g03_copy(fewer.loadings, best->loadings);
    }
    g03_release(ws, mark);
}

static void prepare(search *s, const g03_settings *settings) {
    g03_workspace *ws = s->ws;
    isize p = s->correlation->p;
    s->rough.exploring = true;
    s->rough.accuracy = s->method == G03_MINRES ? ROUGH_MINRES_ACCURACY : ROUGH_ACCURACY;
    s->rough.max_evaluations = min_size(settings->max_evaluations, MOST_ROUGH_EVALUATIONS);
    s->rough.rival = s->exchanges ? s->best : NULL;
    for (int i = 0; i < batch_size(s); i++) {
        s->trials[i] = g03_new_solution(ws, p, settings->k, false);
        if (s->exchanges)
            s->trials[i].directions = g03_matrix(ws, p, s->best->directions.cols);
    }
    s->standard = g03_vector(ws, p);
    s->minima = g03_vector(ws, MOST_MINIMA);
    s->minima[0] = s->best->value;
    s->singles = g03_zeroed(ws, p, sizeof(isize));
    s->neighbours = g03_zeroed(ws, p, sizeof(isize));
    rank_variables(s);
    memcpy(s->singles, s->neighbours, (size_t)p * sizeof(isize));
    if (s->method == G03_MINRES)
        g03_fill(as_column(s->standard, p), MINRES_START);
    else
        g03_standard_start(s->correlation, settings->k, s->standard);
}

/* In evaluations. Up to FULL_BUDGET_ORDER they may cost about one dense optimisation, and above it
 * less.
 */
static double exchange_budget(isize p, isize k) {
    double order = smaller((double)p, square(FULL_BUDGET_ORDER) / (double)p);
    return EXCHANGE_WORK * order / (double)subspace_width(k);
}

static void explore(search *s, const g03_settings *settings, bool is_large) {
    g03_correlation packed = *s->correlation;
    if (is_large) {
        double lower = larger(settings->lower, G03_LEADING_FLOOR);
        s->exchanges = g03_new_exchanges(s->ws, s->correlation, settings->k, lower);
        s->evaluations_left = exchange_budget(packed.p, settings->k);
        g03_review_exchanges(s->ws, s->exchanges, s->best);
    }
    if (!s->plan.starts && !wants_blind_start(s) && !(is_large && g03_has_exchange(s->exchanges)))
        return;
    const g03_correlation *plain = s->correlation;
    if (is_large)
        g03_pack_correlation(s->ws, &packed);
    s->correlation = &packed;
    prepare(s, settings);
    while (try_batch(s))
        continue;
    if (s->report.improved) {
        g03_refine(s->ws, plain, s->method, settings, s->best);
        count_minimum(s, s->best->value);
    }
}

g03_search_report g03_search(g03_workspace *ws, const g03_correlation *correlation,
                             g03_method method, const g03_settings *settings, g03_search_plan plan,
                             g03_solution *best) {
    g03_mark mark = ws->top;
    isize p = correlation->p;
    bool is_alone = plan.starts == 1 || method == G03_RAO;
    bool is_large = p >= G03_SMALLEST_LARGE_ORDER && method != G03_MINRES && !is_wide(correlation);
    if (is_large && !is_alone)
        best->directions = g03_matrix(ws, p, min_size(subspace_width(settings->k), p));
    g03_estimate(ws, correlation, method, settings, best);
    search s = {ws,
                correlation,
                method,
                *settings,
                {plan.seed},
                best,
                .report = {.starts = 1, .minima = 1, .standard_value = best->value},
                .plan = plan,
                .blind_starts = 1};
    if (!is_alone && !is_wide(correlation) && best->value < G03_EXACT_FIT)
        drop_spare_factors(ws, correlation, method, *settings, best);
    else if (!is_alone)
        explore(&s, settings, is_large);
    best->directions = (matrix){0};
    best->has_directions = false;
    g03_release(ws, mark);
    return s.report;
}
