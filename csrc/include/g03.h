/* g03: NAG's factor analysis routines, as C and C++ see their Fortran symbols. The argument lists
 * are in g03_prototypes.h.
 */
#ifndef G03_H

#include <stddef.h>
#include <stdint.h>

/* Fortran's INTEGER. The build sets the width in the copy of this file that it installs. */
typedef int32_t g03_int;

#ifndef G03_ONLY_THE_INTEGER /* which is all that nag.h and nagmk26.h want of this file */
#define G03_H

/* Only the first character of an option is read, so Fortran's trailing string lengths may be given,
 * in any width, or left out.
 */
#undef G03_LENGTHS_1
#undef G03_LENGTHS_2
#undef G03_LENGTHS_3
#define G03_LENGTHS_1 ...
#define G03_LENGTHS_2 ...
#define G03_LENGTHS_3 ...

#define G03_IN(parameter) const g03_int parameter
#define G03_OUT(parameter) g03_int parameter

#if defined G03_SYMBOL
/* nagmk26.h came first, and made the names macros. Have them lead to its routines of g03_int. Of
 * the prototypes, only the type g03_estimator is then needed.
 */
#undef G03_SYMBOL
#define G03_SYMBOL(name) name##alias_
#define G03_NAME(name) name##unused
#elif defined G03_DISPATCH_H
/* nag.h came first. The brackets keep its macros from taking a prototype for a call. */
#define G03_NAME(name) (name)
#else
#define G03_NAME(name) name
#endif

#include "g03_prototypes.h"

/* Beside this file, nag.h's macros take a void pointer to point to g03_int. */
#undef G03_FOR_VOID
#define G03_FOR_VOID(routine_of_g03_int) routine_of_g03_int

#endif
#endif
