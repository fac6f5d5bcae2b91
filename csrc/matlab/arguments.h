/* The arguments of a call from MATLAB or Octave, found by name and checked for their class.
 *
 * Any function here may raise NAG:error, and then does not return. Nothing is held at such a time
 * but the host's own memory, which it frees.
 */
#ifndef G03_MATLAB_ARGUMENTS_H
#define G03_MATLAB_ARGUMENTS_H

#include <mex.h>

#include "routines/calls.h"
#include "support/format.h"

enum { MOST_NAMES = 10 }; /* in any list here, with the NULL that ends it */

typedef struct {
    const char *required[MOST_NAMES];
    const char *optional[MOST_NAMES]; /* given as pairs of a name and a value, after the others */
} mex_signature;

typedef struct {
    const mex_signature *signature;
    const mxArray *required[MOST_NAMES], *optional[MOST_NAMES];
} mex_arguments;

PRINTF_LIKE(1) _Noreturn void mex_fail(const char *format, ...);

mex_arguments mex_match(const mex_signature *signature, int nrhs, const mxArray *prhs[]);

/* Whether the call has this argument. Only then may the functions below be asked for it. */
bool mex_has(const mex_arguments *given, const char *name);

int mex_letter(const mex_arguments *given, const char *name); /* the first, in upper case */
double mex_real(const mex_arguments *given, const char *name);
isize mex_integer(const mex_arguments *given, const char *name);
g03_array mex_reals(const mex_arguments *given, const char *name);
g03_array mex_integers(const mex_arguments *given, const char *name);

/* WEIGHT and WT. Without the first, a `wt` that is given and not empty means weights. */
typedef struct {
    int letter;
    g03_array wt;
} mex_weights;

mex_weights mex_read_weights(const mex_arguments *given);

typedef struct {
    const char *array; /* NULL ends a list */
    enum { ROWS, COLUMNS, ELEMENTS } counted;
} mex_extent;

/* An optional size. If it is not given it is that of the extents, which must all agree. */
isize mex_size(const mex_arguments *given, const char *name, const mex_extent extents[]);

#define EXTENTS(...) ((const mex_extent[]){__VA_ARGS__, {NULL, ROWS}})

#endif
