/* What the kernel needs from the program around it: Python, or a Fortran or C caller.
 * Each front end defines g03_host once. The Python build also reads this file as declarations.
 */
#ifndef G03_HOST_H
#define G03_HOST_H

#include <stddef.h>

typedef void (*g03_any_function)(void);

typedef struct {
    g03_any_function dgemm, dsyrk;
    g03_any_function dpotrf, dtrtri, dlauum, dsyevd, dsyevr, dgesvd, dgeqrf;
    int wide_integers; /* whether these routines take 64-bit integers */
} g03_lapack_table;

typedef struct {
    g03_lapack_table lapack;
    void *(*allocate)(size_t bytes);
    void (*release)(void *memory);
    void (*write_line)(long long unit, const char *line);
    int (*interrupted)(void); /* may be NULL */
} g03_host_services;

extern g03_host_services g03_host;

#endif
