/* What every function of the C interface does on the way in and out: arrays, printing, NagError. */
#ifndef G03_NAGC_CALL_H
#define G03_NAGC_CALL_H

#include "nagc/include/nag.h"
#include "nagc/wording.h"
#include "routines/door.h"

typedef struct {
    const char *name;
    const nagc_term *terms;
    bool by_columns;
    const char *outfile; /* NULL or empty for stdout */
} nagc_function;

/* Runs the routine, and then does as `fail` asks. */
void nagc_enter(nagc_function function, g03_routine routine, const void *call, NagError *fail);

/* Leaves the routine for breaking a rule that only C has. The message is in C's terms already. */
PRINTF_LIKE(3) _Noreturn void nagc_fail(g03_door *door, int code, const char *format, ...);

/* Leaves with NE_BAD_PARAM unless the value is one of the members `first` to `last`. */
void nagc_check_member(g03_door *door, const char *name, int value, int first, int last);

/* The caller's arrays. A null one is an error only if the routine comes to need it. */
g03_array nagc_reals(const double *data);
g03_array nagc_integers(const Integer *data);
g03_array nagc_rows(const double *data, Integer stride);
g03_array nagc_columns(const double *data, Integer stride);

#endif
