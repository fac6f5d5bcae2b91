#include "nagc/call.h"

#include <stdint.h>

/* No array of doubles is longer, so strides that would reach further are refused. */
static const isize LONGEST = PTRDIFF_MAX / sizeof(double);

typedef struct {
    g03_dialect dialect; /* first, so that the door leads back to the visit */
    nagc_function function;
    FILE *stream; /* once there has been something to print */
    int own_code; /* from nagc_fail */
} visit;

static const int codes[] = {
    [CAUSE_UNKNOWN] = NE_INTERNAL_ERROR,
    [CAUSE_OPTION] = NE_BAD_PARAM,
    [CAUSE_BELOW_CONSTANT] = NE_INT_ARG_LT,
    [CAUSE_BELOW_ARGUMENT] = NE_2_INT_ARG_LT,
    [CAUSE_NOT_ABOVE_ARGUMENT] = NE_2_INT_ARG_LE,
    [CAUSE_ABOVE_ARGUMENT] = NE_2_INT_ARG_GT,
    [CAUSE_REAL_BELOW] = NE_REAL_ARG_LT,
    [CAUSE_REAL_NOT_ABOVE] = NE_REAL_ARG_LE,
    [CAUSE_ELEMENT] = NE_REAL_ARRAY_INPUT,
    [CAUSE_NOT_FINITE] = NE_NOT_FINITE,
    [CAUSE_OVERFLOW] = NE_OVERFLOW,
    [CAUSE_NEGATIVE_WEIGHT] = NE_NEG_WEIGHT_ELEMENT,
    [CAUSE_CHOSEN_COLUMNS] = NE_VAR_INCL_INDICATED,
    [CAUSE_FEW_OBSERVATIONS] = NE_OBSERV_LT_VAR,
    [CAUSE_RANK] = NE_MAT_RANK,
    [CAUSE_ZERO_VARIANCE] = NE_VAR_EQ_ZERO,
    [CAUSE_ZERO_EIGENVALUES] = NE_ZERO_EIGVALS,
    [CAUSE_ZERO_POINTS] = NE_NORM_ZERO_PTS,
    [CAUSE_ZERO_FIT] = NE_LSQ_SCAL_ZERO_PTS,
    [CAUSE_DECOMPOSITION] = NE_SVD_NOT_CONV,
    [CAUSE_ITERATIONS_SPENT] = NE_ACC_ITER,
    [CAUSE_EVALUATIONS_SPENT] = NW_TOO_MANY_ITER,
    [CAUSE_NO_LOWER_POINT] = NW_COND_MIN,
    [CAUSE_MEMORY] = NE_ALLOC_FAIL,
};

static g03_array described(const void *data, g03_array array) {
    array.data = (void *)data;
    if (!data)
        array.layout = G03_UNUSABLE;
    return array;
}

g03_array nagc_reals(const double *data) {
    return described(data, (g03_array){NULL, G03_FLAT, .rows = LONGEST, .row_step = 1});
}

g03_array nagc_integers(const Integer *data) {
    return described(data, (g03_array){NULL, G03_FLAT, .rows = LONGEST, .row_step = 1,
                                       .integer_bytes = sizeof *data});
}

g03_array nagc_rows(const double *data, Integer stride) {
    return described(data, (g03_array){NULL, G03_GRID, .rows = LONGEST / max_size(stride, 1),
                                       .cols = stride, .row_step = stride, .col_step = 1});
}

g03_array nagc_columns(const double *data, Integer stride) {
    return described(data, (g03_array){NULL, G03_GRID, .cols = LONGEST / max_size(stride, 1),
                                       .rows = stride, .col_step = stride, .row_step = 1});
}

_Noreturn void nagc_fail(g03_door *door, int code, const char *format, ...) {
    char message[sizeof door->outcome->message];
    va_list values;
    va_start(values, format);
    g03_vformat(message, sizeof message, format, values);
    va_end(values);
    ((visit *)door->dialect)->own_code = code;
    g03_fail(door, 1, CAUSE_UNKNOWN, "%s", message);
}

void nagc_check_member(g03_door *door, const char *name, int value, int first, int last) {
    if (value < first || value > last)
        nagc_fail(door, NE_BAD_PARAM, "On entry, %s = %d.\nConstraint: %s is one of %s to %s.",
                  name, value, name, x04nbc(first), x04nbc(last));
}

/* The file is opened for the first line, so that a call that is refused leaves none behind. */
static void write_line(g03_door *door, g03_unit unit, const char *line) {
    visit *v = (visit *)door->dialect;
    const char *outfile = v->function.outfile;
    if (unit == G03_ADVISORY_UNIT && !v->stream) {
        v->stream = outfile && *outfile ? fopen(outfile, "a") : stdout;
        if (!v->stream)
            nagc_fail(door, NE_NOT_APPEND_FILE, "Cannot open outfile \"%s\" for appending.",
                      outfile);
    }
    fprintf(unit == G03_ERROR_UNIT ? stderr : v->stream, "%s\n", line);
}

/* False if some of what was meant for `outfile` is not there. The state of stdout is the caller's.
 */
static bool finish_printing(FILE *stream) {
    if (stream == stdout)
        fflush(stdout);
    if (!stream || stream == stdout)
        return true;
    bool written = !ferror(stream);
    return fclose(stream) == 0 && written;
}

/* Returns the code, and leaves in `text` what the message says after the code's name. */
static int explain(const visit *v, const g03_outcome *outcome, char *text, size_t room) {
    char words[sizeof outcome->message];
    int code = codes[outcome->cause];
    if (v->own_code) {
        g03_format(text, room, "%s", outcome->message);
        return v->own_code;
    }
    if (outcome->verdict == G03_BAD_ARRAY || outcome->verdict == G03_SMALL_ARRAY) {
        char name[16] = "";
        for (size_t i = 0; outcome->argument[i] && i + 1 < sizeof name; i++)
            name[i] = (char)g03_upper_case(outcome->argument[i]);
        code = outcome->verdict == G03_BAD_ARRAY ? NE_NULL_ARRAY : NE_ARRAY_SIZE;
        g03_format(words, sizeof words,
                   code == NE_NULL_ARRAY ? "On entry, %s is null.\nThis call needs it."
                                         : "On entry, the stated sizes make %s larger than memory.",
                   name);
    } else {
        strcpy(words, outcome->message);
    }
    nagc_reword(words, v->function.terms, v->dialect.by_rows, text, room);
    return code;
}

/* Last of all, and with nothing held, as a handler need not return. */
static void report(const char *name, int code, int ifail, const char *text, NagError *fail) {
    NagError stopping = {.print = Nag_TRUE}, *to = fail ? fail : &stopping;
    to->code = code;
    to->errnum = ifail;
    g03_format(to->message, sizeof to->message, "%s:\n%s", x04ndc(code), text);
    if (code == NE_NOERROR)
        return;
    if (to->print) {
        fflush(stdout); /* keeps the two streams in order */
        fprintf(stderr, "%s: %s\n%s", name, to->message, fail ? "" : "Execution terminated.\n");
    }
    if (!fail)
        exit(EXIT_FAILURE);
    if (fail->handler)
        fail->handler(fail->message, code, name);
}

void nagc_enter(nagc_function function, g03_routine routine, const void *call, NagError *fail) {
    visit v = {{.by_rows = !function.by_columns, .write_line = write_line}, .function = function};
    g03_outcome outcome;
    g03_run(routine, call, &v.dialect, &outcome);
    bool printed = finish_printing(v.stream);

    char text[NAG_ERROR_BUF_LEN] = "";
    int code = NE_NOERROR;
    if (outcome.ifail != 0 || outcome.verdict != G03_RETURN) {
        code = explain(&v, &outcome, text, sizeof text);
    } else if (!printed) {
        code = NE_WRITE_ERROR;
        g03_format(text, sizeof text, "Cannot write to outfile \"%s\".", function.outfile);
    } else {
        strcpy(text, "No error.");
    }
    report(function.name, code, v.own_code ? 0 : outcome.ifail, text, fail);
}
