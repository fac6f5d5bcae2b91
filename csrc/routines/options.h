/* IOP: the options of G03CAF and its siblings. */
#ifndef G03_OPTIONS_H
#define G03_OPTIONS_H

#include "methods/estimate/solution.h"
#include "routines/door.h"

/* Those of IOP(1) = 0. */
g03_settings g03_default_settings(isize nvar, isize nfac);

/* Sets the monitor, which prints on the advisory unit. */
void g03_monitor_every(g03_door *door, isize iterations, g03_settings *settings);

/* Leaves with IFAIL = 1 on an option out of range. */
g03_settings g03_read_options(g03_door *door, g03_array iop, isize nvar, isize nfac);

/* Whether G03CAF follows NAG's path with these settings. The variable G03_PATH overrules them. */
bool g03_takes_nag_path(g03_door *door, const g03_settings *settings, isize nvar);

#endif
