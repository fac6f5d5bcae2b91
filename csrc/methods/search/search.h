/* A seeded search for the lowest of the criterion's local minima. */
#ifndef G03_SEARCH_H
#define G03_SEARCH_H

#include <stdint.h>

#include "methods/estimate/estimate.h"
#include "methods/estimate/fast_route.h"

typedef struct {
    isize starts, minima;  /* only starts that were not cut short count towards the minima */
    double standard_value; /* where the first start ended */
    bool improved;         /* on that */
} g03_search_report;

typedef struct {
    isize starts; /* with 0, the effort suits the problem */
    uint64_t seed;
    int threads; /* which change only the time */
} g03_search_plan;

/* The first start is g03_estimate's. */
g03_search_report g03_search(g03_workspace *ws, const g03_correlation *correlation,
                             g03_method method, const g03_settings *settings, g03_search_plan plan,
                             g03_solution *best);

#endif
