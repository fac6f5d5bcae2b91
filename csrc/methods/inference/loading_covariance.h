/* The large-sample covariance of unrotated ML loadings on the correlation scale, as an operator.
 *
 * It has order pk, and is never formed. It takes the loadings in an orientation of its own, so it
 * serves only for functions of them that no turn of the factors changes, such as rotated loadings.
 */
#ifndef G03_LOADING_COVARIANCE_H
#define G03_LOADING_COVARIANCE_H

#include "support/workspace.h"

typedef struct {
    matrix a;
    const double *psi;
    double weight;           /* 1 / (n - 1) */
    matrix bartlett;         /* C = Psi^-1 A (A' Psi^-1 A)^-1, the coefficients of his scores */
    matrix score_covariance; /* N = C' Sigma C */
    matrix with_scores;      /* Sigma C, which is A N */
    matrix psi_covariance;
} g03_loading_covariance;

/* A psi at `lower` is held fixed. False if the model is not identified. */
bool g03_prepare_loading_covariance(g03_workspace *ws, matrix loadings, const double *psi,
                                    double lower, double n, g03_loading_covariance *c);

/* Each column of `gradients` is a p x k matrix G. That of `result` becomes the covariance of A
 * with sum(G * A). O(p k^2 + p^2) for each.
 */
void g03_apply_loading_covariance(g03_workspace *ws, const g03_loading_covariance *c,
                                  matrix gradients, matrix result);

/* The variance of each element of A R, for a fixed R. O(p k^4 + p^2 k^2). */
void g03_loading_variances(g03_workspace *ws, const g03_loading_covariance *c, matrix rotation,
                           matrix variances);

#endif
