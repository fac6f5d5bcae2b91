/* What polychoric correlations call. The arrays are contiguous, and as in
 * the headers of methods/ordinal.
 */
#ifndef G03_RATINGS_H
#define G03_RATINGS_H

#include "routines/calls.h"

typedef struct {
    isize rows, p;
    g03_array x;
    double *weights, *levels;
    unsigned char *codes;
    bool *overflows;
} g03_encode_call;

typedef struct {
    isize p, width;
    double *levels, *cells, *totals;
} g03_stored_tables;

typedef struct {
    g03_stored_tables tables;
    isize rows;
    unsigned char *codes;
    double *weights;
} g03_count_call;

typedef struct {
    g03_stored_tables tables;
    double *correlations, *pair_counts, *level_counts, *thresholds, *kept_variance;
    bool *is_pushed;
} g03_polychoric_call;

typedef struct {
    g03_stored_tables tables;
    double *correlations, *influences;
} g03_tabulate_call;

typedef struct {
    g03_stored_tables tables;
    isize rows;
    unsigned char *codes;
    double *found;
} g03_look_up_call;

void g03_encode_run(const g03_encode_call *call, isize ifail, g03_outcome *outcome);
void g03_count_run(const g03_count_call *call, isize ifail, g03_outcome *outcome);
void g03_polychoric_run(const g03_polychoric_call *call, isize ifail, g03_outcome *outcome);
void g03_tabulate_run(const g03_tabulate_call *call, isize ifail, g03_outcome *outcome);
void g03_look_up_run(const g03_look_up_call *call, isize ifail, g03_outcome *outcome);

#endif
