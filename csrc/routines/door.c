#include "routines/door.h"

#include <fenv.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "support/linalg.h"

typedef struct {
    g03_routine routine;
    const void *call;
} entry;

static void run_body(g03_workspace *ws, void *argument) {
    const entry *e = argument;
    e->routine.body((g03_door *)ws, e->call);
}

static void record(g03_outcome *outcome, int ifail, g03_cause cause, const char *message) {
    outcome->ifail = ifail;
    outcome->cause = cause;
    strcpy(outcome->message, message);
}

void g03_run(g03_routine routine, const void *call, g03_dialect *dialect, g03_outcome *outcome) {
    g03_door door;
    door.dialect = dialect;
    door.outcome = outcome;
    outcome->verdict = G03_RETURN;
    record(outcome, 0, CAUSE_UNKNOWN, "");

    /* LAPACK divides by zero on purpose, and the methods take NaN and underflow in their stride.
     * The caller's traps must not fire on those, nor its flags show them, nor its rounding mode
     * act.
     */
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    g03_ending ending = g03_with_workspace(&door.ws, run_body, &(entry){routine, call});
    fesetenv(&callers);

    if (ending == G03_NO_MEMORY)
        record(outcome, IFAIL_NO_MEMORY, CAUSE_MEMORY, "Dynamic memory allocation failed.");
    else if (ending == G03_DECOMPOSITION_FAILED)
        record(outcome, routine.decomposition_ifail, CAUSE_DECOMPOSITION,
               "A singular value or eigenvalue decomposition did not converge.");
    else if (ending == G03_INTERRUPTED)
        outcome->verdict = G03_USER_INTERRUPT;
}

void g03_print(g03_door *door, g03_unit unit, const char *format, ...) {
    char line[1100];
    va_list values;
    va_start(values, format);
    g03_vformat(line, sizeof line, format, values);
    va_end(values);
    door->dialect->write_line(door, unit, line);
}

static void write_to_unit(g03_door *door, g03_unit unit, const char *line) {
    (void)door;
    g03_write_unit(unit, line);
}

static void print_message(g03_door *door, const char *routine) {
    const g03_outcome *outcome = door->outcome;
    for (const char *line = outcome->message; *line;) {
        int length = (int)strcspn(line, "\n");
        g03_print(door, G03_ERROR_UNIT, " ** %.*s", length, line);
        line += length + (line[length] == '\n');
    }
    g03_print(door, G03_ERROR_UNIT, " ** ABNORMAL EXIT from NAG Library routine %s: IFAIL = %5d",
              routine, outcome->ifail);
    g03_print(door, G03_ERROR_UNIT,
              outcome->verdict == G03_STOP ? " ** NAG hard failure - execution terminated"
                                           : " ** NAG soft failure - control returned");
}

void g03_enter(g03_routine routine, const void *call, isize ifail, g03_outcome *outcome) {
    g03_dialect fortran = {.by_rows = false, .write_line = write_to_unit};
    g03_run(routine, call, &fortran, outcome);
    if (outcome->ifail == 0 || ifail == 1)
        return;
    if (ifail != -1)
        outcome->verdict = G03_STOP;
    print_message(&(g03_door){.dialect = &fortran, .outcome = outcome}, routine.name);
}

_Noreturn void g03_fail(g03_door *door, int ifail, g03_cause cause, const char *format, ...) {
    va_list values;
    va_start(values, format);
    g03_vformat(door->outcome->message, sizeof door->outcome->message, format, values);
    va_end(values);
    door->outcome->ifail = ifail;
    door->outcome->cause = cause;
    g03_abandon(&door->ws, G03_REFUSED);
}

void g03_at_least(g03_door *door, int ifail, const char *name, isize value, const char *bound_name,
                  isize bound) {
    if (value >= bound)
        return;
    if (!bound_name)
        g03_fail(door, ifail, CAUSE_BELOW_CONSTANT, "On entry, %s = %lld.\nConstraint: %s >= %lld.",
                 name, value, name, bound);
    g03_fail(door, ifail, CAUSE_BELOW_ARGUMENT,
             "On entry, %s = %lld and %s = %lld.\nConstraint: %s >= %s.", name, value, bound_name,
             bound, name, bound_name);
}

void g03_check_leading(g03_door *door, int ifail, const char *name, isize leading,
                       const char *rows_name, isize rows, const char *cols_name, isize cols) {
    if (door->dialect->by_rows)
        g03_at_least(door, ifail, name, leading, cols_name, cols);
    else
        g03_at_least(door, ifail, name, leading, rows_name, rows);
}

void g03_check_fraction(g03_door *door, const char *name, double value) {
    if (!(value > 0 && value < 1))
        g03_fail(door, 1, CAUSE_REAL_NOT_ABOVE, "On entry, %s = %g.\nConstraint: 0.0 < %s < 1.0.",
                 name, value, name);
}

void g03_check_not_negative(g03_door *door, const char *name, double value) {
    if (!(value >= 0 && isfinite(value)))
        g03_fail(door, 1, isfinite(value) ? CAUSE_REAL_BELOW : CAUSE_NOT_FINITE,
                 "On entry, %s = %g.\nConstraint: %s >= 0.0, and finite.", name, value, name);
}

int g03_option(g03_door *door, int ifail, const char *name, int option, const char *letters) {
    int upper = g03_upper_case(option);
    char choices[80] = "";
    for (const char *letter = letters; *letter; letter++)
        if (*letter == upper)
            return upper;
    for (const char *letter = letters; *letter; letter++) {
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s'%c'",
                 letter == letters ? "" : (letter[1] ? ", " : " or "), *letter);
    }
    g03_fail(door, ifail, CAUSE_OPTION, "On entry, %s = '%c'.\nConstraint: %s = %s.", name,
             option >= ' ' && option <= '~' ? option : '?', name, choices);
}

void g03_limit_order(g03_door *door, const char *name, isize p) {
    if (p > G03_LARGEST_ORDER)
        g03_fail(door, IFAIL_NO_MEMORY, CAUSE_MEMORY,
                 "On entry, %s = %lld.\nMemory is not allocated for %s above %d.", name, p, name,
                 G03_LARGEST_ORDER);
}

static _Noreturn void reject_array(g03_door *door, const char *name, g03_verdict verdict) {
    door->outcome->verdict = verdict;
    door->outcome->argument = name;
    g03_abandon(&door->ws, G03_REFUSED);
}

/* The shape of the view that the routine will use. Needs leading >= rows >= 0, and cols >= 0. */
static matrix checked_shape(g03_door *door, const char *name, g03_array array, isize rows,
                            isize cols, isize leading) {
    char *message = door->outcome->message;
    size_t room = sizeof door->outcome->message;
    if (rows == 0 || cols == 0)
        return column_major(NULL, rows, cols);
    if (array.layout == G03_UNUSABLE)
        reject_array(door, name, G03_BAD_ARRAY);
    if (array.layout == G03_GRID) {
        if (array.rows >= rows && array.cols >= cols)
            return (matrix){NULL, rows, cols, array.row_step, array.col_step};
        snprintf(message, room, "has shape (%lld, %lld), but the stated sizes need (%lld, %lld)",
                 array.rows, array.cols, rows, cols);
        reject_array(door, name, G03_SMALL_ARRAY);
    }
    /* Compared by division, as the product of two stated sizes may overflow. */
    if (array.layout == G03_FLAT &&
        (array.rows < rows || (array.rows - rows) / leading < cols - 1)) {
        snprintf(message, room, "has %lld elements, but the stated sizes need %.0f", array.rows,
                 (double)leading * (double)(cols - 1) + (double)rows);
        reject_array(door, name, G03_SMALL_ARRAY);
    }
    return (matrix){NULL, rows, cols, array.row_step, (cols > 1 ? leading : rows) * array.row_step};
}

matrix g03_matrix_argument(g03_door *door, const char *name, g03_array array, isize rows,
                           isize cols, isize leading) {
    matrix view = checked_shape(door, name, array, rows, cols, leading);
    view.data = array.data;
    return view;
}

/* A single row serves as a vector as well as a single column does. */
static g03_array as_vector(g03_door *door, const char *name, g03_array array) {
    if (array.layout != G03_GRID)
        return array;
    if (array.rows > 1 && array.cols > 1) {
        snprintf(door->outcome->message, sizeof door->outcome->message,
                 "has shape (%lld, %lld), but must be a vector", array.rows, array.cols);
        reject_array(door, name, G03_SMALL_ARRAY);
    }
    array.layout = G03_FLAT;
    array.row_step = array.rows == 1 ? array.col_step : array.row_step;
    array.rows *= array.cols;
    return array;
}

matrix g03_vector_argument(g03_door *door, const char *name, g03_array array, isize length) {
    return g03_matrix_argument(door, name, as_vector(door, name, array), length, 1, length);
}

g03_array g03_integer_argument(g03_door *door, const char *name, g03_array array, isize length) {
    array = as_vector(door, name, array);
    checked_shape(door, name, array, length, 1, length);
    return array;
}

isize g03_get_integer(g03_array array, isize i) {
    if (array.integer_bytes == 4)
        return ((const int32_t *)array.data)[i * array.row_step];
    return ((const int64_t *)array.data)[i * array.row_step];
}

void g03_set_integer(g03_array array, isize i, isize value) {
    if (array.integer_bytes == 4)
        ((int32_t *)array.data)[i * array.row_step] = (int32_t)value;
    else
        ((int64_t *)array.data)[i * array.row_step] = value;
}

double g03_finite_element(g03_door *door, const char *name, matrix vector, isize i) {
    double value = AT(vector, i, 0);
    if (!isfinite(value))
        g03_fail(door, 1, CAUSE_NOT_FINITE, "On entry, %s(%lld) = %g.\nConstraint: %s is finite.",
                 name, i + 1, value, name);
    return value;
}

_Noreturn void g03_not_finite(g03_door *door, const char *name, matrix a, isize i, isize j) {
    g03_fail(door, 1, CAUSE_NOT_FINITE, "On entry, %s(%lld,%lld) = %g.\nConstraint: %s is finite.",
             name, i + 1, j + 1, AT(a, i, j), name);
}

matrix g03_finite_copy(g03_door *door, const char *name, matrix a) {
    matrix copy = g03_clone(&door->ws, a);
    isize where[2];
    if (!g03_all_finite(copy, where))
        g03_not_finite(door, name, copy, where[0], where[1]);
    return copy;
}

void g03_check_range(g03_door *door, const char *name, matrix result) {
    isize where[2];
    if (!g03_all_finite(result, where))
        g03_fail(door, 1, CAUSE_OVERFLOW, "%s(%lld,%lld) would overflow.\nRescale the input.", name,
                 where[0] + 1, where[1] + 1);
}
