/* g03: NAG's factor analysis routines, as C and C++ see their Fortran symbols. The argument lists
 * are in g03_prototypes.h.
 */
#ifndef G03_H
#define G03_H

#include <stddef.h>
#include <stdint.h>

/* Fortran's INTEGER. The build sets the width in the copy of this file that it installs. */
typedef int32_t g03_int;

/* nag.h or nagmk26.h came first, and took the names for routines of Integer. Have them lead to
 * routines of g03_int instead.
 */
#ifdef G03_SYMBOL
#undef G03_SYMBOL
#define G03_SYMBOL(name) name##alias_
#undef G03_LENGTHS_1
#undef G03_LENGTHS_2
#undef G03_LENGTHS_3
#endif

/* Only the first character of an option is read, so Fortran's trailing string lengths may be given,
 * in any width, or left out.
 */
#define G03_LENGTHS_1 ...
#define G03_LENGTHS_2 ...
#define G03_LENGTHS_3 ...

#include "g03_prototypes.h"

#endif
