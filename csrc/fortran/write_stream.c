/* Units for a build without Fortran: 6 is standard output, and any other is standard error. */
#include <stdio.h>

#include "fortran/write_record.h"

void g03_write_record(int unit, const char *text, int length) {
    FILE *stream = unit == 6 ? stdout : stderr;
    fprintf(stream, "%.*s\n", length, text);
    fflush(stream);
}
