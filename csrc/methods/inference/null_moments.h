/* From the distribution of a statistic under a true model to a chi-square. */
#ifndef G03_NULL_MOMENTS_H
#define G03_NULL_MOMENTS_H

/* The statistic is a sum of squared standard normals, each times an eigenvalue of a matrix U. These
 * are tr U and tr U^2: its mean, and half its variance.
 */
typedef struct {
    double trace, trace_of_square;
} g03_null_moments;

/* With the mean of a chi-square (Satorra and Bentler 1994). */
double g03_mean_scaled(double statistic, const g03_null_moments *moments, double df);

/* With its variance too (Asparouhov and Muthen 2010). */
double g03_scaled_and_shifted(double statistic, const g03_null_moments *moments, double df);

#endif
