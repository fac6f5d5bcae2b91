/* The host of the standalone library: the system's LAPACK, and Fortran's units. */
#include "support/host.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fortran/write_record.h"
#include "support/linked_lapack.h"

static void write_line(long long unit, const char *line) {
    fflush(stdout); /* keeps a C caller's output in order */
    g03_write_record(unit > INT_MAX ? INT_MAX : (int)unit, line, (int)strlen(line));
}

g03_host_services g03_host = {
    .lapack = G03_LINKED_LAPACK(sizeof(int32_t)),
    .allocate = malloc,
    .release = free,
    .write_line = write_line,
};
