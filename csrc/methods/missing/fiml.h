/* Maximum likelihood from all the values that are present, by accelerated EM. */
#ifndef G03_FIML_H
#define G03_FIML_H

#include "methods/estimate/solution.h"
#include "support/workspace.h"

typedef enum { G03_EM_CONVERGED, G03_EM_UNFINISHED, G03_EM_SINGULAR } g03_em_status;

typedef struct {
    matrix records; /* as in patterns.h, of variables with variances near 1 */
    isize max_iterations;
    /* These two hold the start, and then the answer. The moments are those of g03_expect_moments,
     * and the estimate is the ordinary fit to them.
     */
    matrix moments;
    double *psi;
    double deviance; /* as g03_expect_moments gives it */
} g03_em;

/* With settings->k = 0 the model is the saturated one, and psi is not used. */
g03_em_status g03_fiml(g03_workspace *ws, const g03_settings *settings, g03_em *em);

#endif
