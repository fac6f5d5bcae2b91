/* Any of the rotations, from several starts, with one convention for the order and signs. */
#ifndef G03_ROTATION_H
#define G03_ROTATION_H

#include <stdint.h>

#include "support/workspace.h"

typedef enum {
    G03_VARIMAX,
    G03_QUARTIMAX,
    G03_EQUAMAX,
    G03_PROMAX,
    G03_OBLIMIN,
    G03_GEOMIN_ROTATION
} g03_rotation_kind;

typedef struct {
    g03_rotation_kind kind;
    bool normalise; /* Kaiser's way */
    double power;   /* of promax */
    isize starts;   /* the identity, then random ones */
    uint64_t seed;
} g03_rotation_settings;

typedef enum { G03_ROTATED, G03_ROTATION_UNFINISHED, G03_ROTATION_SINGULAR } g03_rotation_status;

/* The pattern is loadings times `rotation`. Its factors are in descending order of the variance
 * that they explain, and each of its columns has a positive sum. No column of `loadings` may be
 * zero.
 */
g03_rotation_status g03_rotate(g03_workspace *ws, matrix loadings, g03_rotation_settings settings,
                               matrix rotation, matrix correlations);

#endif
