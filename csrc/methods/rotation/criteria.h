/* The criteria that rotations minimise, as functions of the p x k pattern, with two derivatives. */
#ifndef G03_ROTATION_CRITERIA_H
#define G03_ROTATION_CRITERIA_H

#include "support/workspace.h"

typedef enum {
    G03_QUARTIMIN,     /* sum_i sum_{j < m} l_ij^2 l_im^2 / 2 */
    G03_GEOMIN,        /* sum_i (prod_j (l_ij^2 + delta))^(1 / k) - p delta */
    G03_DISTANCE,      /* sum (l_ij - target_ij)^2 / 2, over the cells that are not NaN */
    G03_ORTHOMAX,      /* -V / 4, with the V of g03_orthomax_criterion */
    G03_PRINCIPAL_AXES /* sum_j j sum_i l_ij^2 / 2: least for orthogonal columns, largest first */
} g03_rotation_criterion_kind;

typedef struct {
    g03_rotation_criterion_kind kind;
    double gamma;  /* for G03_ORTHOMAX */
    matrix target; /* for G03_DISTANCE */
} g03_rotation_criterion;

/* Each criterion's Hessian is diagonal, but for at most a term x x' within each row of the pattern,
 * or within each column. Both matrices have the pattern's shape.
 */
typedef struct {
    matrix diagonal, x;
    enum { G03_DIAGONAL_ONLY, G03_WITHIN_ROWS, G03_WITHIN_COLUMNS } coupling;
} g03_curvature;

/* A curvature, relative to the criterion's size, that a converged fit cannot tell from zero.
 * Empirical.
 */
static const double G03_FLAT_CURVATURE = 1e-7;

/* Whether the criterion is minimised over correlated factors. */
bool g03_is_oblique(g03_rotation_criterion criterion);

/* V = sum(l^4) - (gamma / p) sum_j (sum_i l_ij^2)^2 */
double g03_orthomax_criterion(matrix pattern, double gamma);

/* Returns the criterion, and writes its gradient. */
double g03_criterion_at(g03_workspace *ws, g03_rotation_criterion criterion, matrix pattern,
                        matrix gradient);

/* The criterion of the pattern A R. */
double g03_criterion_of_rotation(g03_workspace *ws, g03_rotation_criterion criterion, matrix a,
                                 matrix rotation);

/* The order of the criterion's changes as the loadings A are rotated: the unit of tolerances. */
double g03_criterion_scale(g03_rotation_criterion criterion, matrix a);

g03_curvature g03_curvature_at(g03_workspace *ws, g03_rotation_criterion criterion, matrix pattern);

/* Writes the change in the gradient that a change in the pattern makes. */
void g03_apply_curvature(g03_workspace *ws, const g03_curvature *curvature, matrix change,
                         matrix result);

#endif
