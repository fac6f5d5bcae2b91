/* What every routine does on the way in and out: arrays, checks, messages and IFAIL. */
#ifndef G03_DOOR_H
#define G03_DOOR_H

#include <stdbool.h>

#include "routines/calls.h"
#include "routines/units.h"
#include "support/format.h"
#include "support/workspace.h"

enum {
    IFAIL_NO_MEMORY = -999,
    IFAIL_UNEXPECTED = -99,
    IFAIL_NO_DECOMPOSITION = 5 /* G03CAF's and G03AAF's code, which g03's own routines share */
};

typedef struct g03_door g03_door;

/* How the caller's language stores a matrix, and where it prints. */
typedef struct {
    bool by_rows;
    void (*write_line)(g03_door *, g03_unit, const char *line);
} g03_dialect;

struct g03_door {
    g03_workspace ws; /* first, so that a pointer to it leads back to the door */
    g03_dialect *dialect;
    g03_outcome *outcome;
};

typedef struct {
    const char *name;
    void (*body)(g03_door *, const void *call);
    int decomposition_ifail; /* for an SVD or eigensolver that does not converge */
} g03_routine;

/* Runs the routine. The floating-point environment is left as it was found. */
void g03_run(g03_routine routine, const void *call, g03_dialect *dialect, g03_outcome *outcome);

/* Runs it in Fortran's dialect, then prints its message and gives a verdict as IFAIL on entry asks.
 */
void g03_enter(g03_routine routine, const void *call, isize ifail, g03_outcome *outcome);

/* Leaves the routine with this IFAIL. The message may have several lines. It has capitals only
 * for arguments, as NFAC or X(2,1), and quotes only for their letters: nagc/wording.c relies on
 * that.
 */
PRINTF_LIKE(4)
_Noreturn void g03_fail(g03_door *door, int ifail, g03_cause cause, const char *format, ...);

PRINTF_LIKE(3) void g03_print(g03_door *door, g03_unit unit, const char *format, ...);

/* Not toupper, which follows the locale. */
static inline int g03_upper_case(int letter) {
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

/* Constraints on sizes. `bound_name` is NULL for a constant. */
void g03_at_least(g03_door *door, int ifail, const char *name, isize value, const char *bound_name,
                  isize bound);
/* A leading dimension must span a column of its matrix, or a row if the caller stores by rows. */
void g03_check_leading(g03_door *door, int ifail, const char *name, isize leading,
                       const char *rows_name, isize rows, const char *cols_name, isize cols);
/* Leaves with IFAIL = 1 unless 0 < value < 1. */
void g03_check_fraction(g03_door *door, const char *name, double value);
/* Leaves with IFAIL = 1 unless the value is finite and at least 0. */
void g03_check_not_negative(g03_door *door, const char *name, double value);
/* Returns the option in upper case, which must be one of `letters`. */
int g03_option(g03_door *door, int ifail, const char *name, int option, const char *letters);
/* Refuses a problem whose p x p matrices are past all reason. */
void g03_limit_order(g03_door *door, const char *name, isize p);

/* Views of the caller's arrays. Each leaves the routine if the array is unusable or too small. */
matrix g03_matrix_argument(g03_door *door, const char *name, g03_array array, isize rows,
                           isize cols, isize leading);
matrix g03_vector_argument(g03_door *door, const char *name, g03_array array, isize length);
g03_array g03_integer_argument(g03_door *door, const char *name, g03_array array, isize length);
isize g03_get_integer(g03_array array, isize i);
void g03_set_integer(g03_array array, isize i, isize value);

/* Leaves with IFAIL = 1 unless the input is finite. The first takes element i of a vector. */
double g03_finite_element(g03_door *door, const char *name, matrix vector, isize i);
_Noreturn void g03_not_finite(g03_door *door, const char *name, matrix a, isize i, isize j);
/* Working on a copy lets an output overlap the input. */
matrix g03_finite_copy(g03_door *door, const char *name, matrix a);

/* Leaves with IFAIL = 1 if finite input has given a result that overflowed. */
void g03_check_range(g03_door *door, const char *name, matrix result);

#endif
