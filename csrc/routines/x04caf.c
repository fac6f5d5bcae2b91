/* X04CAF: prints a general or triangular matrix on the advisory unit. */
#include <math.h>
#include <stdio.h>

#include "routines/routines.h"

enum { PAGE_WIDTH = 80 };

typedef struct {
    matrix a;
    int shape, diagonal;
    int label_width, field_width;
    bool scientific;
} table;

/* False for an element that is left blank. */
static bool element(const table *t, isize i, isize j, double *value) {
    bool on_diagonal = t->shape != 'G' && i == j;
    if ((t->shape == 'L' && j > i) || (t->shape == 'U' && j < i) ||
        (on_diagonal && t->diagonal == 'B'))
        return false;
    *value = on_diagonal && t->diagonal == 'U' ? 1 : AT(t->a, i, j);
    return true;
}

static void choose_format(table *t) {
    double least = 1, most = 0, value;
    for (isize j = 0; j < t->a.cols; j++)
        for (isize i = 0; i < t->a.rows; i++)
            if (element(t, i, j, &value) && value != 0 && isfinite(value)) {
                least = smaller(least, fabs(value));
                most = larger(most, fabs(value));
            }
    t->scientific = least < 0.001 || most > 9999.9999;
    t->field_width = t->scientific ? 13 : most > 1 ? 11 : 8;
    t->label_width = snprintf(NULL, 0, " %lld", t->a.rows);
}

static void print_title(g03_door *door, const char *title, isize length) {
    while (length > 0 && title[length - 1] == ' ')
        length--;
    for (isize done = 0; done < length;) {
        int piece = (int)min_size(PAGE_WIDTH, length - done);
        /* Break before a character of UTF-8, not inside it. */
        while (piece > PAGE_WIDTH - 3 && done + piece < length &&
               (title[done + piece] & 0xC0) == 0x80)
            piece--;
        g03_print(door, G03_ADVISORY_UNIT, " %.*s", piece, title + done);
        done += piece;
    }
}

static void print_columns(g03_door *door, const table *t, isize first, isize end) {
    char line[2 * PAGE_WIDTH];
    int used = snprintf(line, sizeof line, "%*s ", t->label_width, "");
    for (isize j = first; j < end; j++)
        used += snprintf(line + used, sizeof line - (size_t)used, "%*lld", t->field_width, j + 1);
    g03_print(door, G03_ADVISORY_UNIT, "%s", line);

    for (isize i = 0; i < t->a.rows; i++) {
        used = snprintf(line, sizeof line, "%*lld ", t->label_width, i + 1);
        for (isize j = first; j < end && used <= PAGE_WIDTH; j++) {
            double value;
            size_t room = sizeof line - (size_t)used;
            if (element(t, i, j, &value))
                used += g03_format(line + used, room, t->scientific ? "%*.4E" : "%*.4f",
                                   t->field_width, value);
            else
                used += snprintf(line + used, room, "%*s", t->field_width, "");
        }
        used = (int)min_size(used, sizeof line - 1);
        while (line[used - 1] == ' ')
            used--;
        g03_print(door, G03_ADVISORY_UNIT, "%.*s", used, line);
    }
}

static void print_matrix(g03_door *door, const void *arguments) {
    const x04caf_call *call = arguments;
    table t = {.shape = g03_option(door, 1, "MATRIX", call->matrix, "GLU")};
    if (t.shape != 'G')
        t.diagonal = g03_option(door, 2, "DIAG", call->diag, "BUN");
    g03_check_leading(door, 3, "LDA", call->lda, "M", call->m, "N", call->n);
    isize rows = max_size(call->m, 0), cols = rows > 0 ? max_size(call->n, 0) : 0;
    t.a = g03_matrix_argument(door, "a", call->a, rows, cols, call->lda);

    print_title(door, call->title, call->title_length);
    choose_format(&t);
    isize across = (PAGE_WIDTH - t.label_width - 1) / t.field_width;
    for (isize first = 0; first < cols; first += across) {
        if (first > 0)
            g03_print(door, G03_ADVISORY_UNIT, "%s", "");
        print_columns(door, &t, first, min_size(first + across, cols));
        g03_poll(&door->ws);
    }
    double value;
    for (isize j = 0; j < cols; j++)
        for (isize i = 0; i < rows; i++)
            if (element(&t, i, j, &value) && !isfinite(value))
                g03_not_finite(door, "A", t.a, i, j);
}

const g03_routine x04caf_routine = {"x04caf", print_matrix, IFAIL_UNEXPECTED};

void x04caf_run(const x04caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(x04caf_routine, call, ifail, outcome);
}
