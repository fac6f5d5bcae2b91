/* Starts that trade one factor of the best solution for another, most promising first. */
#ifndef G03_EXCHANGE_H
#define G03_EXCHANGE_H

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

/* Each is a variable, or -1. With only one of them, the weakest factor makes up the count. */
typedef struct {
    isize gains; /* is given a factor of its own */
    isize loses; /* has the factor that it leads taken out */
} g03_exchange;

typedef struct g03_exchanges g03_exchanges;

/* S must have been factorised. `lower` is the bound that starts put a variable on. */
g03_exchanges *g03_new_exchanges(g03_workspace *ws, const g03_correlation *correlation, isize k,
                                 double lower);

/* To be called for each new best solution. What was learnt of the last one still guides. */
void g03_review_exchanges(g03_workspace *ws, g03_exchanges *all, const g03_solution *best);

bool g03_has_exchange(const g03_exchanges *all);

/* Writes the start of the best exchange that is yet to be tried. False if none promises enough. */
bool g03_next_exchange(g03_exchanges *all, const g03_solution *best, g03_exchange *chosen,
                       double *psi);

/* Learns from where the start ended. */
void g03_record_exchange(g03_exchanges *all, g03_exchange tried, const g03_solution *best,
                         const g03_solution *trial);

#endif
