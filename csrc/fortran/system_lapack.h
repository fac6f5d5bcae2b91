/* The table of the LAPACK that CMake found. */
#ifndef G03_SYSTEM_LAPACK_H
#define G03_SYSTEM_LAPACK_H

#include "support/linked_lapack.h"

#ifndef G03_LAPACK_INTEGER_BYTES
#define G03_LAPACK_INTEGER_BYTES 4
#endif
#define G03_SYSTEM_LAPACK G03_LINKED_LAPACK(G03_LAPACK_INTEGER_BYTES)

#endif
