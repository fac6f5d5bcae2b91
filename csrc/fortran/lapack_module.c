/* All of g03-lapack.so, which links LAPACK on behalf of load_lapack.c. */
#include "fortran/system_lapack.h"
#include "support/host.h"

__attribute__((visibility("default"))) const g03_lapack_table g03_lapack = G03_SYSTEM_LAPACK;
