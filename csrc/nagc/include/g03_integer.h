/* What nag.h and nagmk26.h share. Integer has 64 bits, whatever the width of Fortran's INTEGER. */
#ifndef G03_INTEGER_H
#define G03_INTEGER_H

#include <limits.h>

#if LONG_MAX > 2147483647L
typedef long Integer;
#define NAG_IFMT "ld"
#else
#ifdef __GNUC__
__extension__
#endif
    typedef long long Integer;
#define NAG_IFMT "lld"
#endif

#define NAG_CALL

#endif
