/* Any of the rotations, from several starts, with one convention for the order and signs. */
#ifndef G03_ROTATION_H
#define G03_ROTATION_H

#include <stdint.h>

#include "methods/rotation/criteria.h"

typedef enum {
    G03_VARIMAX,
    G03_QUARTIMAX,
    G03_EQUAMAX,
    G03_PROMAX,
    G03_OBLIMIN,
    G03_GEOMIN_ROTATION,
    G03_TARGET,
    G03_UNROTATED
} g03_rotation_kind;

typedef struct {
    g03_rotation_kind kind;
    bool normalise; /* Kaiser's way */
    double power;   /* of promax */
    isize starts;   /* the identity, then random ones */
    uint64_t seed;
    matrix target; /* NaN where a loading is free */
} g03_rotation_settings;

typedef enum {
    G03_ROTATED,
    G03_ROTATION_UNFINISHED,
    G03_ROTATION_SINGULAR,
    G03_ROTATION_UNDETERMINED
} g03_rotation_status;

/* The pattern is `loadings` times `rotation`, and `correlations` are those of its factors. */
typedef struct {
    matrix loadings, rotation, correlations;
} g03_factors;

/* A communality is 1 - psi, so one below this is rounding error, and its row has no direction to
 * normalise.
 */
static const double G03_EMPTY_ROW = 1e-14;

/* What the rotation minimises. For promax, that of its varimax. */
g03_rotation_criterion g03_criterion_of(g03_rotation_settings settings, isize k);

/* Writes the rotation and correlations. The factors are in descending order of the variance that
 * they explain, and each column of the pattern has a positive sum, but a target keeps its own order
 * and signs. No column of the loadings may be zero, and the kind is not G03_UNROTATED.
 */
g03_rotation_status g03_rotate(g03_workspace *ws, g03_rotation_settings settings,
                               g03_factors factors);

/* The same for another sample's loadings, given a `model` that has had this rotation. The first
 * start is the model's orientation, and the order and signs are those nearest to its pattern.
 */
g03_rotation_status g03_rotate_like(g03_workspace *ws, g03_rotation_settings settings,
                                    g03_factors model, g03_factors factors);

#endif
