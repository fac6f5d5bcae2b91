/* Promax: the oblique rotation that brings orthomax loadings nearest to a power of themselves. */
#ifndef G03_PROMAX_H
#define G03_PROMAX_H

#include "support/workspace.h"

/* The pattern is X Q, and `correlations` are those of its factors, (Q'Q)^-1. The target comes from
 * X with its rows normalised, if `normalise`. False if X or the target is short of full rank.
 */
bool g03_promax(g03_workspace *ws, matrix x, double power, bool normalise, matrix q,
                matrix correlations);

#endif
