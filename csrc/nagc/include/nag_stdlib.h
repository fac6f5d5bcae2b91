/* Older programs include this file too. It stands for nag.h, less the Fortran symbols. */
#define G03_IN_OLDER_HEADER
#include "nag.h"
#undef G03_IN_OLDER_HEADER
