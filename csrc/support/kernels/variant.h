/* One set of kernels. kernels.c includes this once per instruction set, having defined:
 *
 *   VARIANT(name), VARIANT_NAME  the set's own names
 *   TARGET                       the attribute that enables the instructions
 *   LANES                        doubles in a vector
 *   TILE_COLUMNS                 columns of a product that fit in registers, at three vectors each
 *   NARROWER                     optional: the set for columns shorter than one vector
 */

#define vec VARIANT(vec)
#if LANES > 1
typedef double vec __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
#else
typedef double vec;
#endif

/* The LANES doubles that start at `address`, to read or to write. */
#define VEC(address) (*(vec *)(address))
#define EVERY_LANE(x) ((x) - (vec){0})

#include "support/kernels/elementwise.h"

#include "support/kernels/products.h"

#include "support/kernels/strips.h"

#include "support/kernels/single_precision.h"

#if LANES >= 4
#include "support/kernels/eigen_by_lanes.h"
#endif

#include "support/kernels/roots.h"

#include "support/kernels/householder.h"

#include "support/kernels/eigen.h"

static const g03_kernel_set VARIANT(set) = {
    .name = VARIANT_NAME,
    .lanes = LANES,
    .rough_rows = VARIANT(ROUGH_ROWS),
    .axpy = VARIANT(axpy),
    .scale_rows = VARIANT(scale_rows),
    .scale_columns = VARIANT(scale_columns),
    .add_product = VARIANT(add_product),
    .standardise = VARIANT(standardise),
    .widen = VARIANT(widen),
    .summarise = VARIANT(summarise),
    .dot = VARIANT(dot),
    .project = VARIANT(project),
    .cross = VARIANT(cross),
    .multiply = VARIANT(multiply),
    .multiply_roughly = VARIANT(multiply_roughly),
    .recur = VARIANT(recur),
    .quadratic_forms = VARIANT(quadratic_forms),
    .outer_lower = VARIANT(outer_lower),
    .triangular_gram = VARIANT(triangular_gram),
    .characteristic = VARIANT(characteristic),
    .shifted_factors = VARIANT(shifted_factors),
    .lower_products = VARIANT(lower_products),
    .polish = VARIANT(polish),
    .reduce = VARIANT(reduce),
    .qr_step = VARIANT(qr_step),
    .cholesky = VARIANT(cholesky),
    .eigen = VARIANT(eigen),
};

#undef FOR_STRIPS
#undef FOR_VECTORS
#undef FOR_TILE
#undef TALLEST_TILE
#undef vec
#undef VEC
#undef EVERY_LANE
#undef VARIANT
#undef VARIANT_NAME
#undef TARGET
#undef LANES
#undef TILE_COLUMNS
#undef NARROWER
