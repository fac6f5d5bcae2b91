/* g03caf_alias_ and its kin: the routines of g03.h, for a program in which nag.h or nagmk26.h has
 * already taken their own names.
 */
#define G03_PLAIN_PROTOTYPES
#include "nagc/include/nagmk26.h"

#include "g03.h"

#include "fortran/entries.c"
