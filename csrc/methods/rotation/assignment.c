#include "methods/rotation/assignment.h"

enum { NO_ONE = -1 };

/* The dual variables keep every cost, less those of its row and column, from being negative; and
 * make it zero where the row owns the column. An extra column k holds the row that is being placed.
 */
typedef struct {
    matrix cost;
    double *row_dual, *column_dual;
    isize *owner;
} matching;

static void place_row(g03_workspace *ws, const matching *m, isize row) {
    g03_mark mark = ws->top;
    isize k = m->cost.cols, at = k, *previous = g03_zeroed(ws, k, sizeof(isize));
    bool *reached = g03_zeroed(ws, k + 1, sizeof(bool));
    double *distance = g03_vector(ws, k + 1);
    for (m->owner[k] = row; m->owner[at] != NO_ONE;) {
        isize i = m->owner[at], nearest = NO_ONE;
        reached[at] = true;
        for (isize j = 0; j < k; j++) {
            if (reached[j])
                continue;
            double reduced = AT(m->cost, i, j) - m->row_dual[i] - m->column_dual[j];
            if (at == k || reduced < distance[j]) {
                distance[j] = reduced;
                previous[j] = at;
            }
            if (nearest == NO_ONE || distance[j] < distance[nearest])
                nearest = j;
        }
        double step = distance[nearest];
        for (isize j = 0; j <= k; j++)
            if (reached[j]) {
                m->row_dual[m->owner[j]] += step;
                m->column_dual[j] -= step;
            } else {
                distance[j] -= step;
            }
        at = nearest;
    }
    for (; at != k; at = previous[at])
        m->owner[at] = m->owner[previous[at]];
    g03_release(ws, mark);
}

void g03_assign(g03_workspace *ws, matrix cost, isize *owner) {
    g03_mark mark = ws->top;
    isize k = cost.cols;
    matching m = {cost, g03_vector(ws, k), g03_vector(ws, k + 1),
                  g03_zeroed(ws, k + 1, sizeof(isize))};
    for (isize j = 0; j < k; j++)
        m.owner[j] = NO_ONE;
    for (isize row = 0; row < k; row++)
        place_row(ws, &m, row);
    for (isize j = 0; j < k; j++)
        owner[j] = m.owner[j];
    g03_release(ws, mark);
}
