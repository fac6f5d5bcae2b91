/* Upper tail probabilities. Each is NaN where a degree of freedom is not positive. */
#ifndef G03_TAILS_H
#define G03_TAILS_H

double g03_chi_square_tail(double x, double df);
double g03_f_tail(double f, double df1, double df2);
double g03_t_tails(double t, double df); /* two-sided */

/* The f at which g03_f_tail is `tail`. */
double g03_f_critical_value(double tail, double df1, double df2);

#endif
