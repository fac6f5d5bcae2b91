/* The host of the standalone libraries: the system's LAPACK, and Fortran's units. */
#include "support/host.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fortran/nag_units.h"
#include "fortran/system_lapack.h"
#include "fortran/write_record.h"

static void write_line(long long unit, const char *line) {
    fflush(stdout); /* keeps a C caller's output in order */
    int number = unit > INT_MAX ? INT_MAX : (int)unit;
#ifdef G03_BESIDE_NAG
    g03_write_on_nags_unit(number, line, (int)strlen(line));
#else
    g03_write_record(number, line, (int)strlen(line));
#endif
}

g03_host_services g03_host = {
#ifndef G03_LAPACK_MODULE /* or else load_lapack.c fills the table */
    .lapack = G03_SYSTEM_LAPACK,
#endif
    .allocate = malloc,
    .release = free,
    .write_line = write_line,
};
