/* The constants that plain_call.h shares with g03/_kernel/routine.py. The Python build also reads
 * this file as declarations.
 */
#ifndef G03_PLAIN_H
#define G03_PLAIN_H

/* What a field of a routine's call struct holds. */
typedef enum {
    G03_LETTER,
    G03_INTEGER,
    G03_REAL,
    G03_REALS,
    G03_INTEGERS,
    G03_REAL_OUTPUT,
    G03_INTEGER_OUTPUT
} g03_field_kind;

/* Given numpy.ndarray, returns plain_call.h's function as a Python object. Needs the GIL. */
void *g03_new_plain_call(void *array_type);

#endif
