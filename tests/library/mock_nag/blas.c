/* The mock's BLAS and LAPACK. Real ones might take integers of another width, so neither g03 nor
 * the LAPACK that g03 uses may call them.
 */
#include <stdio.h>
#include <stdlib.h>

#define NOT_FOR_G03(name)                                                                          \
    void name(void) {                                                                              \
        fputs("the mock's " #name " was called\n", stderr);                                        \
        exit(EXIT_FAILURE);                                                                        \
    }

/* g03 calls these itself. */
NOT_FOR_G03(dgemm_)
NOT_FOR_G03(dpotrf_)
NOT_FOR_G03(dsyevd_)
NOT_FOR_G03(dsyevr_)

/* LAPACK's eigensolvers call these. */
NOT_FOR_G03(dscal_)
NOT_FOR_G03(dsymv_)
NOT_FOR_G03(dsytrd_)

/* No true sum of magnitudes is negative. */
double dasum_(void) {
    return -1;
}
