/* Reading and writing the plain rows of delimited text. Neither depends on the locale. */
#ifndef G03_DELIMITED_H
#define G03_DELIMITED_H

#include "support/size.h"

/* What a line is. */
typedef enum {
    G03_LINE_DATA,
    G03_LINE_BLANK, /* delimiters, with nothing between them */
    G03_LINE_EMPTY
} g03_line_kind;

typedef struct {
    const char *text; /* with no capitals */
    isize length;
    double value; /* NaN for a missing value */
} g03_word;

/* What to do with a column. */
typedef enum {
    G03_COLUMN_SKIP,
    G03_COLUMN_READ,
    G03_COLUMN_WATCH /* stop where it has a value */
} g03_column_role;

typedef struct {
    g03_column_role role;
    isize target; /* where it goes in a row of `values`, if it is read */
    const g03_word *words;
    const double *codes; /* numbers that mean missing where they are written as numbers */
    isize n_words, n_codes;
} g03_column;

typedef struct {
    char decimal;   /* 0 until it is known */
    char delimiter; /* a space stands for any run of spaces and tabs */
    isize width, least_width;
    g03_column *columns;
    isize n_read;
    isize label; /* the column whose text is wanted, or -1 */

    const g03_word *alarms; /* one of these in the first column stops the scan */
    isize n_alarms;
    bool words_first; /* some of the words look like numbers */

    /* These advance. A row goes to place `count` of each array, which has room for `capacity`. */
    isize offset, line, count, capacity;
    double *values;
    isize *lines;
    unsigned char *kinds;
    char *labels; /* each ends in a line feed. As large as the text. */
    isize labels_size;
} g03_scan;

/* Turns CR LF, and CR alone, into LF. Returns the new size. */
isize g03_unify_line_endings(const char *text, isize size, char *result);

/* Reads rows from text + scan->offset until the text ends, the arrays are full, or a row is in any
 * way unusual. That row is left for the caller, so this never has to explain or to guess.
 * The text ends in a line feed, and has no other kind of line ending.
 */
void g03_scan_rows(g03_scan *scan, const char *text, isize size);

enum { G03_LONGEST_CELL = 18 };

/* Writes n rows of k numbers as "%.10g", with commas between them and nothing for NaN. Returns the
 * length, which is at most G03_LONGEST_CELL for each number.
 */
isize g03_format_rows(isize n, isize k, const double *values, char *text);

#endif
