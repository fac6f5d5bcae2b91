/* Products of S with a few columns. */
#ifndef G03_PACKED_PRODUCT_H
#define G03_PACKED_PRODUCT_H

#include "methods/sample/correlation.h"

/* Lays S out for many such products, which then stay in the calling thread. */
void g03_pack_correlation(g03_workspace *ws, g03_correlation *correlation);

/* y = S x */
void g03_correlation_times(g03_workspace *ws, const g03_correlation *correlation, matrix x,
                           matrix y);

/* The same in single precision and half the time, if S is packed. */
void g03_correlation_times_roughly(g03_workspace *ws, const g03_correlation *correlation, matrix x,
                                   matrix y);

#endif
