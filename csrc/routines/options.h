/* IOP: the options of G03CAF and its siblings. */
#ifndef G03_OPTIONS_H
#define G03_OPTIONS_H

#include "methods/solution.h"
#include "routines/door.h"

/* Those of IOP(1) = 0. */
g03_settings g03_default_settings(isize nvar, isize nfac);

/* Leaves with IFAIL = 1 on an option out of range. The monitor prints on the advisory unit. */
g03_settings g03_read_options(g03_door *door, g03_array iop, isize nvar, isize nfac);

/* Whether G03CAF follows NAG's path with these settings. The variable G03_PATH overrules them. */
bool g03_takes_nag_path(const g03_settings *settings, isize nvar);

#endif
