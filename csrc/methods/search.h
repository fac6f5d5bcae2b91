/* A seeded search for the lowest of the criterion's local minima. */
#ifndef G03_SEARCH_H
#define G03_SEARCH_H

#include <stdint.h>

#include "methods/estimate.h"

typedef struct {
    isize starts, minima;
    double standard_value; /* where the first start ended */
} g03_search_report;

/* Makes `starts` starts, the first being g03_estimate's. With 0 the effort suits the problem. */
g03_search_report g03_search(g03_workspace *ws, const g03_correlation *correlation,
                             g03_method method, const g03_settings *settings, isize starts,
                             uint64_t seed, g03_solution *best);

#endif
