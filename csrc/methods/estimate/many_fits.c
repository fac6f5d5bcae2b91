#include "methods/estimate/many_fits.h"

#include "support/crew.h"

typedef struct {
    const g03_correlation *correlation;
    g03_method method;
    const g03_settings *settings;
    int count;
    g03_solution *solutions;
    g03_atomic taken;
} batch;

static void take_turns(g03_workspace *ws, void *argument) {
    batch *b = argument;
    for (long long next; (next = g03_atomic_add(&b->taken, 1)) < b->count;)
        g03_estimate_from(ws, b->correlation, b->method, b->settings, b->solutions + next);
}

void g03_estimate_each(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                       const g03_settings *settings, int threads, int count,
                       g03_solution *solutions) {
    batch b = {correlation, method, settings, count, solutions, 0};
    if (count == 1)
        take_turns(ws, &b);
    else
        g03_with_crew(ws, (int)min_size(threads, count), take_turns, &b);
}
