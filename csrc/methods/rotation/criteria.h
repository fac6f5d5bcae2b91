/* The criteria that rotations minimise, as functions of the pattern, with two derivatives. */
#ifndef G03_ROTATION_CRITERIA_H
#define G03_ROTATION_CRITERIA_H

#include "support/workspace.h"

typedef enum {
    G03_QUARTIMIN,
    G03_GEOMIN,
    G03_DISTANCE,      /* from the cells of the target that are not NaN */
    G03_ORTHOMAX,      /* negated */
    G03_PRINCIPAL_AXES /* least where the columns are orthogonal, and in descending order of size */
} g03_simplicity_kind;

typedef struct {
    g03_simplicity_kind kind;
    double gamma;  /* for G03_ORTHOMAX */
    matrix target; /* for G03_DISTANCE */
} g03_simplicity;

/* Each criterion's Hessian is diagonal, but for a term x x' within each row or each column. These
 * have the pattern's shape.
 */
typedef struct {
    matrix diagonal, within_rows, within_columns;
} g03_curvature;

/* Returns the criterion, and writes its gradient. */
double g03_simplicity_at(g03_simplicity criterion, matrix pattern, matrix slope);

g03_curvature g03_curvature_at(g03_workspace *ws, g03_simplicity criterion, matrix pattern);

/* Writes the change in the gradient that a change in the pattern makes. */
void g03_apply_curvature(g03_workspace *ws, const g03_curvature *curvature, matrix change,
                         matrix result);

#endif
