/* Principal components of raw data, from an SVD: the squares of the data are never formed. */
#ifndef G03_COMPONENTS_H
#define G03_COMPONENTS_H

#include "methods/sample/correlation.h"

typedef struct {
    double *deviations; /* of the components, descending; 0 from the rank on */
    isize rank;
    matrix axes; /* in each, the element of largest size is positive */
} g03_components;

typedef struct {
    double chi_square, df, significance;
} g03_equality_test;

/* Of the data behind `sample`, with variable j rescaled to the standard deviation spread[j]. */
g03_components g03_principal_components(g03_workspace *ws, const g03_correlation *sample,
                                        const double *spread);

/* Bartlett's test that the components from `first` to the rank have equal variances. */
g03_equality_test g03_test_last_components(g03_components components, isize first, double n);

/* Writes the standardised rows times `weights` to `scores`, which may have any strides. A row of
 * weight 0 is not read, and scores 0.
 */
void g03_project_rows(g03_workspace *ws, const g03_correlation *sample, matrix weights,
                      matrix scores);

#endif
