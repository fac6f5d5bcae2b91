/* IOP: the options of G03CAF and its siblings. */
#ifndef G03_OPTIONS_H
#define G03_OPTIONS_H

#include "methods/estimate/solution.h"
#include "routines/sample.h"

/* Those of IOP(1) = 0. */
g03_settings g03_default_settings(isize nvar, isize nfac);

/* Sets the monitor, which prints on the advisory unit. */
void g03_monitor_every(g03_door *door, isize iterations, g03_settings *settings);

/* Leaves with IFAIL = 1 on an option out of range. */
g03_settings g03_read_options(g03_door *door, g03_array iop, isize nvar, isize nfac);

/* Whether the bound came from IOP(5), whose least value of eps is above the default. */
static inline bool g03_iop_gave_eps(const g03_settings *settings) {
    return settings->lower > ROUNDOFF;
}

/* NAG analyses a given covariance matrix as it stands, so in G03CAF the caller's eps bounds PSI on
 * that matrix's scale. This turns settings->lower, as eps, into a bound for each variable on the
 * correlation scale. It changes nothing for data or correlations, or if eps reaches any variance.
 */
void g03_bound_on_input_scale(g03_workspace *ws, const g03_input *input, g03_settings *settings);

/* Whether G03CAF follows NAG's path with these settings. The variable G03_PATH overrules them. */
bool g03_takes_nag_path(g03_door *door, const g03_settings *settings, isize nvar);

#endif
