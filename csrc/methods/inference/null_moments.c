#include "methods/inference/null_moments.h"

#include <math.h>

#include "support/matrix.h"

double g03_mean_scaled(double statistic, const g03_null_moments *moments, double df) {
    if (df == 0)
        return 0;
    return moments->trace > 0 ? statistic * df / moments->trace : NAN;
}

double g03_scaled_and_shifted(double statistic, const g03_null_moments *moments, double df) {
    if (df == 0)
        return 0;
    if (!(moments->trace_of_square > 0))
        return NAN;
    return larger(0, sqrt(df / moments->trace_of_square) * (statistic - moments->trace) + df);
}
