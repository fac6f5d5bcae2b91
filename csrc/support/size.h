#ifndef G03_SIZE_H
#define G03_SIZE_H

#include <stdbool.h>

/* Sizes and indices. At least 64 bits wide, so that no product of two sizes overflows. */
typedef long long isize;

#endif
