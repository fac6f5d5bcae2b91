/* X02AJF: the machine precision. */
#include "routines/calls.h"
#include "support/matrix.h"

double x02ajf_run(void) {
    return ROUNDOFF;
}
