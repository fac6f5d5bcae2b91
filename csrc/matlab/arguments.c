#include "matlab/arguments.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "routines/door.h"

_Noreturn void mex_fail(const char *format, ...) {
    char message[2048];
    va_list values;
    va_start(values, format);
    g03_vformat(message, sizeof message, format, values);
    va_end(values);
    mexErrMsgIdAndTxt("NAG:error", "%s", message);
    abort(); /* never reached, but not every mex.h says so */
}

static int count_names(const char *const names[]) {
    int count = 0;
    while (names[count])
        count++;
    return count;
}

typedef struct {
    char text[128];
} name_list;

static name_list listed(const char *const names[]) {
    name_list list = {""};
    size_t used = 0;
    for (int i = 0; names[i]; i++)
        used += (size_t)g03_format(list.text + used, sizeof list.text - used, "%s%s", i ? ", " : "",
                                   names[i]);
    return list;
}

static bool same_but_for_case(const char *a, const char *b) {
    for (; *a && g03_upper_case(*a) == g03_upper_case(*b); a++)
        b++;
    return *a == '\0' && *b == '\0';
}

/* -1 if the name is not there. */
static int place_of(const char *name, const char *const names[]) {
    for (int i = 0; names[i]; i++)
        if (same_but_for_case(name, names[i]))
            return i;
    return -1;
}

/* `position` counts from 1. */
static int place_of_option(const mex_signature *signature, const mxArray *value, int position) {
    char name[32] = ""; /* longer than any option's */
    if (!mxIsChar(value) || mxGetString(value, name, sizeof name) != 0)
        mex_fail("Argument %d must be the name of an option, as it follows %s.\n"
                 "The options are %s.",
                 position, listed(signature->required).text, listed(signature->optional).text);
    int place = place_of(name, signature->optional);
    if (place < 0)
        mex_fail("There is no option '%s'. The options are %s.", name,
                 listed(signature->optional).text);
    return place;
}

mex_arguments mex_match(const mex_signature *signature, int nrhs, const mxArray *prhs[]) {
    mex_arguments given = {.signature = signature};
    int required = count_names(signature->required);
    if (nrhs < required)
        mex_fail("The call has %d arguments, but needs %d: %s.", nrhs, required,
                 listed(signature->required).text);
    for (int i = 0; i < required; i++)
        given.required[i] = prhs[i];
    for (int i = required; i < nrhs; i += 2) {
        int place = place_of_option(signature, prhs[i], i + 1);
        if (i + 1 == nrhs)
            mex_fail("The option '%s' has no value.", signature->optional[place]);
        if (given.optional[place])
            mex_fail("The option '%s' is given twice.", signature->optional[place]);
        given.optional[place] = prhs[i + 1];
    }
    return given;
}

static const mxArray *find(const mex_arguments *given, const char *name) {
    int place = place_of(name, given->signature->required);
    if (place >= 0)
        return given->required[place];
    place = place_of(name, given->signature->optional);
    return place >= 0 ? given->optional[place] : NULL;
}

bool mex_has(const mex_arguments *given, const char *name) {
    return find(given, name) != NULL;
}

int mex_letter(const mex_arguments *given, const char *name) {
    const mxArray *value = find(given, name);
    if (!mxIsChar(value))
        mex_fail("%s must be of class char, but is of class %s.", name, mxGetClassName(value));
    return mxIsEmpty(value) ? ' ' : g03_upper_case(mxGetChars(value)[0]);
}

static g03_array as_grid(const char *name, const mxArray *value) {
    if (mxIsComplex(value))
        mex_fail("%s must be real, but is complex.", name);
    if (mxIsSparse(value))
        mex_fail("%s must be full, but is sparse. Give full(%s).", name, name);
    /* Before the shape, or Octave 7 leaks that when it expands a range or a diagonal matrix. */
    void *data = mxGetData(value);
    if (mxGetNumberOfDimensions(value) > 2)
        mex_fail("%s has %d dimensions, but may have only 2.", name,
                 (int)mxGetNumberOfDimensions(value));
    isize rows = (isize)mxGetM(value), cols = (isize)mxGetN(value);
    return (g03_array){data, G03_GRID, rows, cols, .row_step = 1, .col_step = rows};
}

g03_array mex_reals(const mex_arguments *given, const char *name) {
    const mxArray *value = find(given, name);
    if (!mxIsDouble(value))
        mex_fail("%s must be of class double, but is of class %s.", name, mxGetClassName(value));
    return as_grid(name, value);
}

static int64_t *whole_numbers(const char *name, const double *reals, isize count) {
    int64_t *integers = mxCalloc((size_t)count + 1, sizeof *integers); /* never of nothing */
    for (isize i = 0; i < count; i++) {
        if (!(reals[i] == floor(reals[i]) && fabs(reals[i]) < 0x1p63))
            mex_fail("%s must be whole and within the range of int64, but has the value %.17g.",
                     name, reals[i]);
        integers[i] = (int64_t)reals[i];
    }
    return integers;
}

g03_array mex_integers(const mex_arguments *given, const char *name) {
    const mxArray *value = find(given, name);
    if (!mxIsInt64(value) && !mxIsInt32(value) && !mxIsDouble(value))
        mex_fail("%s must be of class int64, int32 or double, but is of class %s.", name,
                 mxGetClassName(value));
    g03_array array = as_grid(name, value);
    array.integer_bytes = mxIsInt32(value) ? sizeof(int32_t) : sizeof(int64_t);
    if (mxIsDouble(value))
        array.data = whole_numbers(name, array.data, array.rows * array.cols);
    return array;
}

static g03_array as_scalar(const char *name, g03_array array) {
    if (array.rows != 1 || array.cols != 1)
        mex_fail("%s must be a scalar, but has shape (%lld, %lld).", name, array.rows, array.cols);
    return array;
}

double mex_real(const mex_arguments *given, const char *name) {
    const double *value = as_scalar(name, mex_reals(given, name)).data;
    return *value;
}

isize mex_integer(const mex_arguments *given, const char *name) {
    return g03_get_integer(as_scalar(name, mex_integers(given, name)), 0);
}

mex_weights mex_read_weights(const mex_arguments *given) {
    mex_weights weights = {.letter = 'U'};
    if (mex_has(given, "wt"))
        weights.wt = mex_reals(given, "wt");
    if (mex_has(given, "weight"))
        weights.letter = mex_letter(given, "weight");
    else if (weights.wt.rows > 0 && weights.wt.cols > 0)
        weights.letter = 'W';
    return weights;
}

static isize measure(const mex_arguments *given, mex_extent extent) {
    const mxArray *value = find(given, extent.array);
    if (extent.counted == ELEMENTS)
        return (isize)mxGetNumberOfElements(value);
    return (isize)(extent.counted == ROWS ? mxGetM(value) : mxGetN(value));
}

isize mex_size(const mex_arguments *given, const char *name, const mex_extent extents[]) {
    static const char *const nouns[] = {
        [ROWS] = "rows", [COLUMNS] = "columns", [ELEMENTS] = "elements"};
    if (mex_has(given, name))
        return mex_integer(given, name);
    isize size = measure(given, extents[0]);
    for (const mex_extent *other = extents + 1; other->array; other++)
        if (measure(given, *other) != size)
            mex_fail("%s has %lld %s, but %s has %lld %s.\n"
                     "Make them agree, or give '%s' to use only a part of the larger.",
                     other->array, measure(given, *other), nouns[other->counted], extents[0].array,
                     size, nouns[extents[0].counted], name);
    return size;
}
