/* g03caf_64_ and its kin: the routines of nag.h and nagmk26.h, which take Integer. */
#define G03_PLAIN_PROTOTYPES
#include "nagc/include/nagmk26.h"

#undef G03_SYMBOL
#define G03_SYMBOL(name) name##64_
typedef Integer g03_int;

#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wunused-parameter" /* the lengths of the options */
#endif
#include "fortran/entries.c"
