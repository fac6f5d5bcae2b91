/* The host of the standalone library: the system's LAPACK, and Fortran's units. */
#include "support/host.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fortran/write_record.h"

#ifndef G03_LAPACK_PREFIX
#define G03_LAPACK_PREFIX
#endif
#define JOIN(prefix, name) prefix##name##_
#define PREFIXED(prefix, name) JOIN(prefix, name)
#define LAPACK(name) PREFIXED(G03_LAPACK_PREFIX, name)

/* support/lapack.c has their true types. */
void LAPACK(dgemm)(void), LAPACK(dsyrk)(void), LAPACK(dpotrf)(void), LAPACK(dtrtri)(void),
    LAPACK(dlauum)(void), LAPACK(dsyevd)(void), LAPACK(dsyevr)(void), LAPACK(dgesvd)(void),
    LAPACK(dgeqrf)(void);

static void write_line(long long unit, const char *line) {
    fflush(stdout); /* keeps a C caller's output in order */
    g03_write_record(unit > INT_MAX ? INT_MAX : (int)unit, line, (int)strlen(line));
}

g03_host_services g03_host = {
    .lapack = {.dgemm = LAPACK(dgemm),
               .dsyrk = LAPACK(dsyrk),
               .dpotrf = LAPACK(dpotrf),
               .dtrtri = LAPACK(dtrtri),
               .dlauum = LAPACK(dlauum),
               .dsyevd = LAPACK(dsyevd),
               .dsyevr = LAPACK(dsyevr),
               .dgesvd = LAPACK(dgesvd),
               .dgeqrf = LAPACK(dgeqrf)},
    .allocate = malloc,
    .release = free,
    .write_line = write_line,
};
