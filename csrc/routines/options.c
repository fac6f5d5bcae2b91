#include "routines/options.h"

#include <math.h>

/* 10^-15 is the last power of ten above the machine precision. */
enum { MOST_DIGITS = 15 };

static void print_iteration(const g03_solution *now, double lower) {
    g03_unit unit = G03_ADVISORY_UNIT;
    g03_print(unit, "%s", "");
    g03_print(unit, " Iterations performed = %lld,   function evaluations = %lld", now->iterations,
              now->evaluations);
    g03_print(unit, " Criterion = %.6e", now->value);
    g03_print(unit, "%s", "");
    g03_print(unit, "   Variable   Communality");
    for (isize i = 0; i < now->loadings.rows; i++)
        g03_print(unit, "%9lld%14.4f%s", i + 1, now->communalities[i],
                  now->psi[i] <= lower ? "   at the bound" : "");
}

static double power_of_ten_option(g03_door *door, g03_array iop, int place, const char *name) {
    isize digits = g03_get_integer(iop, place - 1);
    if (digits < 1 || digits > MOST_DIGITS)
        g03_fail(door, 1,
                 "On entry, IOP(%d) = %lld.\n"
                 "Constraint: 1 <= IOP(%d) <= %d, so that machine precision <= %s < 1.0.",
                 place, digits, place, MOST_DIGITS, name);
    return 1 / pow(10, (double)digits);
}

g03_settings g03_default_settings(isize nvar, isize nfac) {
    return (g03_settings){.k = nfac,
                          .lower = ROUNDOFF,
                          .accuracy = 10 * sqrt(ROUNDOFF),
                          .max_evaluations = 100 * min_size(nvar, 1000000),
                          .monitor = print_iteration};
}

g03_settings g03_read_options(g03_door *door, g03_array iop, isize nvar, isize nfac) {
    g03_settings settings = g03_default_settings(nvar, nfac);
    iop = g03_integer_argument(door, "iop", iop, 5);
    if (g03_get_integer(iop, 0) != 0) {
        settings.monitor_every = g03_get_integer(iop, 1);
        settings.max_evaluations = g03_get_integer(iop, 2);
        if (settings.max_evaluations < 1)
            g03_fail(door, 1, "On entry, IOP(3) = %lld.\nConstraint: maxfun = IOP(3) >= 1.",
                     settings.max_evaluations);
        settings.accuracy = power_of_ten_option(door, iop, 4, "acc");
        settings.lower = power_of_ten_option(door, iop, 5, "eps");
    }
    return settings;
}
