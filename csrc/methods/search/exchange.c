/* Among many variables, a weak factor often serves only a few, such as two classes of one share.
 * Such factors hardly interact, and minima differ in which of them are kept. No step of the
 * minimisation can trade them, since each lowers its variables' psi and so looks strong.
 *
 * A factor of its own lets variable j be regressed freely on all the others. For ML that gains at
 * least log(fitted / observed) of its variance given them. The same figure, with its factor taken
 * out, estimates what a variable has to lose. Estimates order the single moves; the costs that
 * those turn out to have then order the pairs, since costs nearly add.
 */
#include "methods/search/exchange.h"

#include <math.h>

#include "methods/estimate/objective.h"
#include "methods/estimate/solution.h"
#include "support/linalg.h"

/* These figures are empirical. They decide only the order and the number of the starts. */
static const double MOST_COST = 0.5;          /* of a move that is worth a start */
static const double BENEFIT_OF_DOUBT = 0.1;   /* for a cost that is only estimated */
static const double PAIR_HANDICAP = 0.05;     /* so that single moves are measured first */
static const double COST_OF_REJOINING = 0.15; /* of a move that the minimisation undid */
static const double SHARED_RESIDUAL = 0.06;   /* squared: two such variables want one factor */
static const double LEAST_LEVERAGE = 0.15;    /* of a variable that leads a factor */
static const double SAME_DIRECTION = 0.7;     /* a cosine */
enum { EXTRA_MOVES = 10 };

enum { GAIN, LOSE, KINDS };

typedef struct {
    isize variable;
    double cost; /* estimated, until it is measured */
    bool is_measured, is_tried;
} move;

typedef struct {
    move *moves;
    isize count;
    double *remembered; /* each variable's last measured cost, or NaN */
} move_list;

struct g03_exchanges {
    const g03_correlation *correlation;
    double lower;
    isize most;
    move_list lists[KINDS];
    bool *pair_tried; /* most x most */
    matrix led;       /* the loadings of the factor of each move that loses */
};

g03_exchanges *g03_new_exchanges(g03_workspace *ws, const g03_correlation *correlation, isize k,
                                 double lower) {
    g03_exchanges *all = g03_zeroed(ws, 1, sizeof *all);
    isize p = correlation->p, most = k + EXTRA_MOVES;
    *all = (g03_exchanges){correlation, lower, .most = most,
                           .pair_tried = g03_zeroed(ws, most * most, sizeof(bool)),
                           .led = g03_matrix(ws, p, most)};
    for (int kind = 0; kind < KINDS; kind++) {
        all->lists[kind].moves = g03_zeroed(ws, most, sizeof(move));
        all->lists[kind].remembered = g03_vector(ws, p);
        g03_fill(as_column(all->lists[kind].remembered, p), NAN);
    }
    return all;
}

/* The best solution, as the estimates need it. */
typedef struct {
    matrix loadings;
    double *psi;
    matrix coefficients; /* column j is (I + L' Psi^-1 L)^-1 l_j */
    double *leverage;    /* the share of each variable's unique part that the factors absorb */
    double weakest;      /* what the weakest factor gains, at this psi */
} view;

static view look_at(g03_workspace *ws, const g03_solution *best, double lower) {
    isize p = best->loadings.rows, k = best->loadings.cols;
    view v = {best->loadings, g03_vector(ws, p), g03_clone(ws, transposed(best->loadings)),
              g03_vector(ws, p), INFINITY};
    for (isize i = 0; i < p; i++) {
        v.psi[i] = larger(best->psi[i], lower);
        v.leverage[i] = 1 / v.psi[i];
    }
    matrix weighted = g03_clone(ws, v.loadings);
    g03_scale_rows(v.leverage, weighted, weighted);
    matrix information = g03_product(ws, v.coefficients, weighted);
    for (isize n = 0; n < k; n++)
        v.weakest = smaller(v.weakest, phi(G03_LIKELIHOOD, 1 / ++AT(information, n, n)));
    if (!g03_cholesky(information))
        g03_abandon(ws, G03_DECOMPOSITION_FAILED);
    for (isize j = 0; j < p; j++) {
        g03_cholesky_solve(information, column(v.coefficients, j));
        v.leverage[j] = 0;
        for (isize n = 0; n < k; n++)
            v.leverage[j] += AT(weighted, j, n) * AT(v.coefficients, n, j);
    }
    return v;
}

static void add_move(move_list *list, isize variable, double estimate) {
    double known = list->remembered[variable];
    list->moves[list->count++] =
        (move){variable, isnan(known) ? estimate : known, !isnan(known), false};
}

static double fitted_partial(const view *v, isize j) {
    return v->psi[j] / larger(1 - v->leverage[j], v->psi[j]);
}

/* Of variables that would win the same factor, only the first is listed. */
static void list_gains(g03_workspace *ws, g03_exchanges *all, const view *v) {
    const g03_correlation *c = all->correlation;
    move_list *list = &all->lists[GAIN];
    double *gain = g03_vector(ws, c->p);
    isize *order = g03_zeroed(ws, c->p, sizeof(isize));
    for (isize j = 0; j < c->p; j++)
        gain[j] = log(fitted_partial(v, j) / c->partial[j]);
    g03_order_descending(c->p, gain, order);
    list->count = 0;
    for (isize rank = 0; rank < c->p && list->count < all->most; rank++) {
        isize j = order[rank];
        bool is_new = !g03_is_at_bound(v->psi[j], all->lower);
        for (isize m = 0; m < list->count && is_new; m++) {
            isize i = list->moves[m].variable;
            double residual = AT(c->s, i, j);
            for (isize n = 0; n < v->loadings.cols; n++)
                residual -= AT(v->loadings, i, n) * AT(v->loadings, j, n);
            is_new = square(residual) < SHARED_RESIDUAL * v->psi[i] * v->psi[j];
        }
        if (is_new)
            add_move(list, j, v->weakest - gain[j]);
    }
}

static void list_losses(g03_workspace *ws, g03_exchanges *all, const view *v) {
    const g03_correlation *c = all->correlation;
    move_list *list = &all->lists[LOSE];
    isize k = v->loadings.cols, *order = g03_zeroed(ws, c->p, sizeof(isize));
    matrix taken = g03_matrix(ws, k, all->most);
    double *overlap = g03_vector(ws, all->most);
    g03_order_descending(c->p, v->leverage, order);
    list->count = 0;
    for (isize rank = 0; rank < c->p && list->count < k; rank++) {
        isize j = order[rank];
        if (v->leverage[j] < LEAST_LEVERAGE)
            break;
        matrix direction = columns(taken, list->count, 1), led = columns(all->led, list->count, 1);
        g03_copy(columns(v->coefficients, j, 1), direction);
        g03_divide(direction, g03_norm(direction));
        g03_kernels->project(columns(taken, 0, list->count), direction.data, overlap);
        if (g03_largest_size(as_column(overlap, list->count)) > SAME_DIRECTION)
            continue;
        g03_multiply(ws, 1, v->loadings, direction, 0, led);
        add_move(list, j, log((v->psi[j] + square(led.data[j])) / c->partial[j]) - v->weakest);
    }
}

void g03_review_exchanges(g03_workspace *ws, g03_exchanges *all, const g03_solution *best) {
    g03_mark mark = ws->top;
    view v = look_at(ws, best, all->lower);
    list_gains(ws, all, &v);
    list_losses(ws, all, &v);
    for (isize i = 0; i < all->most * all->most; i++)
        all->pair_tried[i] = false;
    g03_release(ws, mark);
}

/* Places in the two lists, or -1. */
typedef struct {
    isize gain, loss;
} choice;

/* Infinite if it has been tried, or is a pair whose single moves have not been measured. */
static double expected_cost(const g03_exchanges *all, choice c) {
    const move *gains = all->lists[GAIN].moves, *losses = all->lists[LOSE].moves;
    if (c.gain < 0 || c.loss < 0) {
        move only = c.gain < 0 ? losses[c.loss] : gains[c.gain];
        return only.is_tried ? INFINITY : only.cost - (only.is_measured ? 0 : BENEFIT_OF_DOUBT);
    }
    move gain = gains[c.gain], loss = losses[c.loss];
    if (!gain.is_measured || !loss.is_measured || all->pair_tried[c.gain * all->most + c.loss])
        return INFINITY;
    return gain.cost + loss.cost + PAIR_HANDICAP;
}

static choice most_promising(const g03_exchanges *all) {
    choice best = {-1, -1};
    double lowest = MOST_COST;
    for (isize gain = -1; gain < all->lists[GAIN].count; gain++)
        for (isize loss = gain < 0 ? 0 : -1; loss < all->lists[LOSE].count; loss++) {
            double cost = expected_cost(all, (choice){gain, loss});
            if (cost < lowest) {
                lowest = cost;
                best = (choice){gain, loss};
            }
        }
    return best;
}

bool g03_has_exchange(const g03_exchanges *all) {
    choice next = most_promising(all);
    return next.gain >= 0 || next.loss >= 0;
}

bool g03_next_exchange(g03_exchanges *all, const g03_solution *best, g03_exchange *chosen,
                       double *psi) {
    const move_list *gains = &all->lists[GAIN], *losses = &all->lists[LOSE];
    choice next = most_promising(all);
    isize gain = next.gain, loss = next.loss;
    if (gain < 0 && loss < 0)
        return false;
    if (gain >= 0 && loss >= 0)
        all->pair_tried[gain * all->most + loss] = true;
    else
        (gain < 0 ? losses->moves + loss : gains->moves + gain)->is_tried = true;

    *chosen = (g03_exchange){gain < 0 ? -1 : gains->moves[gain].variable,
                             loss < 0 ? -1 : losses->moves[loss].variable};
    isize p = all->correlation->p;
    copy_vector(p, best->psi, psi);
    if (loss >= 0)
        add_product(p, 1, column(all->led, loss), column(all->led, loss), psi);
    if (gain >= 0)
        psi[chosen->gains] = all->lower;
    return true;
}

void g03_record_exchange(g03_exchanges *all, g03_exchange tried, const g03_solution *best,
                         const g03_solution *trial) {
    bool is_single = (tried.gains >= 0) != (tried.loses >= 0);
    if (!is_single)
        return;
    double cost = trial->status == G03_REJOINED ? COST_OF_REJOINING : trial->value - best->value;
    move_list *list = &all->lists[tried.gains >= 0 ? GAIN : LOSE];
    isize variable = max_size(tried.gains, tried.loses);
    list->remembered[variable] = cost;
    for (isize m = 0; m < list->count; m++)
        if (list->moves[m].variable == variable) {
            list->moves[m].cost = cost;
            list->moves[m].is_measured = true;
        }
}
