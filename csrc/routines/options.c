#include "routines/options.h"

#include <math.h>
#include <stdlib.h>

/* 10^-15 is the last power of ten above the machine precision. */
enum { MOST_DIGITS = 15 };

/* Above this order NAG's path costs many times the fast route, and at a tight accuracy the two
 * print the same digits if they reach the same minimum.
 */
enum { LARGEST_NAG_ORDER = 100 };

/* From this accuracy, where NAG stops can show in the printed digits. */
static const double STOPS_EARLY = 1e-3;

/* NAG's defaults: maxfun for each variable, and the share of its slope that a line search may
 * leave. */
enum { EVALUATIONS_PER_VARIABLE = 100 };
static const double SLOPE_FRACTION = 0.9;

/* NVAR is not checked yet, and must not overflow. No larger one will be accepted. */
enum { LARGEST_NVAR = 1000000 };

/* A correlation matrix that was computed may have a diagonal this far from 1. */
static const double UNIT_DIAGONAL_ERROR = 8 * ROUNDOFF;

static void print_iteration(const g03_settings *settings, const g03_solution *now) {
    g03_door *door = settings->listener;
    g03_unit unit = G03_ADVISORY_UNIT;
    g03_print(door, unit, "%s", "");
    g03_print(door, unit, "Iterations performed = %lld,   function evaluations = %lld",
              now->iterations, now->evaluations);
    g03_print(door, unit, "Criterion = %16.6e", now->value);
    g03_print(door, unit, "%s", "");
    g03_print(door, unit, "%21s%16s", "Variable", "Standardized");
    g03_print(door, unit, "%38s", "Communalities");
    for (isize i = 0; i < now->loadings.rows; i++)
        g03_print(door, unit, "%17lld%17.4f%s", i + 1, now->communalities[i],
                  g03_is_at_bound(now->psi[i], g03_lower_bound(settings, i)) ? "   at the bound"
                                                                             : "");
}

static double power_of_ten_option(g03_door *door, g03_array iop, int place, const char *name) {
    isize digits = g03_get_integer(iop, place - 1);
    if (digits < 1 || digits > MOST_DIGITS)
        g03_fail(door, 1, CAUSE_OPTION,
                 "On entry, IOP(%d) = %lld.\n"
                 "Constraint: 1 <= IOP(%d) <= %d, so that machine precision <= %s < 1.0.",
                 place, digits, place, MOST_DIGITS, name);
    return 1 / pow(10, (double)digits);
}

g03_settings g03_default_settings(isize nvar, isize nfac) {
    return (g03_settings){.k = nfac,
                          .lower = ROUNDOFF,
                          .accuracy = 10 * sqrt(ROUNDOFF),
                          .max_evaluations =
                              EVALUATIONS_PER_VARIABLE * min_size(nvar, LARGEST_NVAR),
                          .persistent = true,
                          .slope_fraction = SLOPE_FRACTION,
                          .longest_step = (double)nvar * sqrt((double)nvar)};
}

void g03_monitor_every(g03_door *door, isize iterations, g03_settings *settings) {
    settings->monitor_every = iterations;
    settings->monitor = print_iteration;
    settings->listener = door;
}

g03_settings g03_read_options(g03_door *door, g03_array iop, isize nvar, isize nfac) {
    g03_settings settings = g03_default_settings(nvar, nfac);
    iop = g03_integer_argument(door, "iop", iop, 5);
    if (g03_get_integer(iop, 0) != 0) {
        settings.persistent = false;
        g03_monitor_every(door, g03_get_integer(iop, 1), &settings);
        settings.max_evaluations = g03_get_integer(iop, 2);
        if (settings.max_evaluations < 1)
            g03_fail(door, 1, CAUSE_OPTION,
                     "On entry, IOP(3) = %lld.\nConstraint: maxfun = IOP(3) >= 1.",
                     settings.max_evaluations);
        settings.accuracy = power_of_ten_option(door, iop, 4, "acc");
        settings.lower = power_of_ten_option(door, iop, 5, "eps");
    }
    return settings;
}

static bool has_unit_variances(const g03_correlation *correlation) {
    for (isize i = 0; i < correlation->p; i++)
        if (fabs(correlation->sd[i] - 1) > UNIT_DIAGONAL_ERROR)
            return false;
    return true;
}

void g03_bound_on_input_scale(g03_workspace *ws, const g03_input *input, g03_settings *settings) {
    const g03_correlation *correlation = &input->correlation;
    if (input->raw || has_unit_variances(correlation))
        return;
    double eps = settings->lower, *lower = g03_vector(ws, correlation->p);
    for (isize i = 0; i < correlation->p; i++) {
        double variance = square(correlation->sd[i]);
        if (g03_is_at_bound(variance, eps))
            return;
        lower[i] = eps / variance;
        /* Rounding must not leave PSI below eps when it is scaled back. */
        if (lower[i] * variance < eps)
            lower[i] = nextafter(lower[i], 1);
    }
    settings->lower = ROUNDOFF;
    settings->own_lower = lower;
}

static bool is_word(const char *text, const char *upper_case) {
    for (; *text && g03_upper_case(*text) == *upper_case; text++)
        upper_case++;
    return *text == '\0' && *upper_case == '\0';
}

bool g03_takes_nag_path(g03_door *door, const g03_settings *settings, isize nvar) {
    const char *chosen = getenv("G03_PATH");
    if (chosen && *chosen) {
        if (is_word(chosen, "NAG") || is_word(chosen, "FAST"))
            return is_word(chosen, "NAG");
        g03_print(door, G03_ERROR_UNIT, " ** G03_PATH is neither nag nor fast, and is ignored.");
    }
    return nvar <= LARGEST_NAG_ORDER || settings->monitor_every > 0 ||
           settings->accuracy >= STOPS_EARLY;
}
