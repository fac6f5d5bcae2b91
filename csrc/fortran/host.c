/* The host of the standalone library: the system's LAPACK, and Fortran's units. */
#include "support/host.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* support/lapack.c has their true types. */
void dgemm_(void), dsyrk_(void);
void dpotrf_(void), dtrtri_(void), dlauum_(void), dsyevd_(void), dsyevr_(void), dgesvd_(void),
    dgeqrf_(void);

void g03_write_record(int unit, const char *text, int length);

static void write_line(long long unit, const char *line) {
    fflush(stdout); /* keeps a C caller's output in order */
    g03_write_record(unit > INT_MAX ? INT_MAX : (int)unit, line, (int)strlen(line));
}

g03_host_services g03_host = {
    .lapack = {.dgemm = dgemm_,
               .dsyrk = dsyrk_,

               .dpotrf = dpotrf_,
               .dtrtri = dtrtri_,
               .dlauum = dlauum_,
               .dsyevd = dsyevd_,
               .dsyevr = dsyevr_,
               .dgesvd = dgesvd_,
               .dgeqrf = dgeqrf_},
    .allocate = malloc,
    .release = free,
    .write_line = write_line,
};
