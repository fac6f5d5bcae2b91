/* The noncentral chi-square distribution. */
#ifndef G03_NONCENTRAL_H
#define G03_NONCENTRAL_H

/* The noncentrality at which x has this upper tail. 0 if the central tail is already larger. */
double g03_noncentrality(double x, double df, double tail);

#endif
