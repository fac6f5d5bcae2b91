#include "methods/ordinal/contingency.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* 0 if the value is new, and there is no room for it. */
static unsigned char code_of(double value, double *levels) {
    for (unsigned char n = 0; n < G03_MOST_LEVELS; n++)
        if (isnan(levels[n]) || levels[n] == value) {
            levels[n] = value;
            return n + 1;
        }
    return 0;
}

/* From the sign, the exponent and three bits more, which tell small whole numbers apart. A prime
 * number of slots lets all those bits count.
 */
enum { SLOTS = 251 };
static unsigned slot_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (unsigned)(bits >> 49) % SLOTS;
}

void g03_encode(matrix x, const double *weights, matrix levels, unsigned char *codes,
                bool *overflows) {
    for (isize j = 0; j < x.cols; j++) {
        double *known = column(levels, j);
        unsigned char recent[SLOTS] = {0}; /* saves a search whose end cannot be predicted */
        for (isize i = 0; i < x.rows; i++) {
            double value = AT(x, i, j);
            unsigned char code = 0, *hint = recent + slot_of(value);
            if (!isnan(value) && weights[i] > 0) {
                if (!*hint || known[*hint - 1] != value)
                    *hint = code_of(value, known);
                code = *hint;
                if (!code)
                    overflows[j] = true;
            }
            codes[j * x.rows + i] = code;
        }
    }
}

void g03_count_pairs(g03_workspace *ws, isize rows, const unsigned char *codes,
                     const double *weights, const g03_tables *tables) {
    isize width = tables->width;
    double *spare = g03_vector(ws, width * width);
    for (isize j = 0; j < tables->levels.cols; j++) {
        double *totals = column(tables->totals, j);
        for (isize row = 0; row < rows; row++)
            totals[codes[j * rows + row]] += weights[row];
        /* Two tables in a pass share the reading of item j and of the weights. */
        for (isize i = 0; i < j; i += 2) {
            double *one = table_of(tables, i, j).data;
            double *other = i + 1 < j ? table_of(tables, i + 1, j).data : spare;
            const unsigned char *first = codes + i * rows, *second = first + rows;
            for (isize row = 0; row < rows; row++) {
                isize offset = width * codes[j * rows + row];
                double weight = weights[row];
                one[offset + first[row]] += weight;
                other[offset + second[row]] += weight;
            }
        }
        g03_poll(ws);
    }
}

void g03_look_up_pairs(g03_workspace *ws, const unsigned char *codes, const g03_tables *tables,
                       matrix found) {
    isize rows = found.cols, p = tables->levels.cols, width = tables->width;
    /* For each row, where its code of item i is among the tables that item j has with the others.
     */
    int *offsets = g03_zeroed(ws, rows * p, sizeof(int));
    for (isize i = 0; i < p; i++)
        for (isize row = 0; row < rows; row++)
            offsets[row * p + i] = (int)(i * width * width + codes[i * rows + row]);
    /* One item's tables stay in the cache while all the rows pass. */
    for (isize j = 1; j < p; j++) {
        for (isize row = 0; row < rows; row++) {
            const double *cells = column(table_of(tables, 0, j), codes[j * rows + row]);
            double *out = column(found, row) + pair_of(0, j);
            for (isize i = 0; i < j; i++)
                out[i] = cells[offsets[row * p + i]];
        }
        g03_poll(ws);
    }
}
