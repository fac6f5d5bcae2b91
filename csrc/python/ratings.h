/* What polychoric and polyserial correlations call. The arrays are contiguous, and as in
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
    double empty;
    double *correlations, *pair_counts, *level_counts, *thresholds, *kept_variance;
    bool *is_pushed, *is_filled;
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

typedef struct {
    g03_stored_tables tables;
    isize measures;
    double *mean, *deviation, *total;
    unsigned char *pairs;
} g03_stored_polyserials;

typedef struct {
    isize count;
    unsigned char *codes;
    g03_array values;
} g03_stored_rows;

typedef struct {
    g03_stored_polyserials all;
    g03_stored_rows rows;
    double *weights;
} g03_polyserial_add_call;

typedef struct {
    g03_stored_polyserials all;
    double *correlations, *pair_counts;
    bool *goes_on;
} g03_polyserial_step_call;

typedef struct {
    g03_stored_polyserials all;
    g03_stored_rows rows;
    double *found;
} g03_polyserial_influence_call;

isize g03_polyserial_pair_size(void);

void g03_encode_run(const g03_encode_call *call, isize ifail, g03_outcome *outcome);
void g03_count_run(const g03_count_call *call, isize ifail, g03_outcome *outcome);
void g03_polychoric_run(const g03_polychoric_call *call, isize ifail, g03_outcome *outcome);
void g03_tabulate_run(const g03_tabulate_call *call, isize ifail, g03_outcome *outcome);
void g03_look_up_run(const g03_look_up_call *call, isize ifail, g03_outcome *outcome);
void g03_polyserial_add_run(const g03_polyserial_add_call *call, isize ifail, g03_outcome *outcome);
void g03_polyserial_step_run(const g03_polyserial_step_call *call, isize ifail,
                             g03_outcome *outcome);
void g03_polyserial_influence_run(const g03_polyserial_influence_call *call, isize ifail,
                                  g03_outcome *outcome);

#endif
