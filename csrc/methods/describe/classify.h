/* Groups variables by their loadings (Navarro 1979, section 2), and tests the grouping. */
#ifndef G03_CLASSIFY_H
#define G03_CLASSIFY_H

#include "methods/sample/correlation.h"

enum { G03_ALONE = -1 };

typedef struct {
    double cut;   /* a variable whose largest loading is below this in size stands alone */
    double alpha; /* the family-wise error of the pairwise tests */
    bool holm;    /* Holm's adjustment, or else Bonferroni's */
} g03_classify_settings;

typedef struct {
    isize *factor;   /* from 0, or G03_ALONE */
    matrix adjusted; /* p-values of pairs: dependent if at most alpha. 1 on the diagonal */
    isize *groups;   /* how many groups hold a variable on which this one depends */
    bool *bridge;    /* without these variables, the grouping would stand */
    isize crossings; /* dependent pairs that lie in different groups */
    double *squared_multiple, *multiple_significance; /* each variable against all the others */
    double chi_square, df, significance;              /* the groups against each other */
} g03_classification;

/* For n observations, standardised loadings and a factorised S. */
g03_classification g03_classify_variables(g03_workspace *ws, const g03_correlation *c, double n,
                                          matrix loadings, g03_classify_settings settings);

#endif
