/* The stages of G03CAF, in order. Options differ between Fortran and C, and are read after the
 * first. */
#ifndef G03_G03CAF_H
#define G03_G03CAF_H

#include "methods/estimate/estimate.h"
#include "routines/sample.h"

typedef struct {
    g03_method method;
    const g03_input *input;
    matrix e, stat, com, psi, res, fl; /* the caller's outputs */
} g03caf_problem;

void g03caf_check_sizes(g03_door *door, const g03caf_call *call, g03_method method);
g03caf_problem g03caf_read(g03_door *door, const g03caf_call *call, g03_method method);

/* Also writes the outputs. */
g03_solution g03caf_solve(g03_door *door, const g03caf_problem *problem, g03_settings settings);

/* IFAIL = 6 and 7. */
void g03caf_check_convergence(g03_door *door, const g03_settings *settings,
                              const g03_solution *solution);

#endif
