/* The standard normal distribution. */
#ifndef G03_NORMAL_H
#define G03_NORMAL_H

double g03_normal_density(double x);

/* The probability of an interval, whose ends may be infinite. It keeps its digits in both tails. */
double g03_normal_between(double low, double high);

/* The point with these probabilities below and above it. Both are given so that neither tail loses
 * digits, and both are positive.
 */
double g03_normal_quantile(double below, double above);

#endif
