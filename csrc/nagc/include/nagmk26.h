/* g03: the Fortran symbols, such as g03caf_, as NAG's headers declare them. Every integer is an
 * Integer, and a Charlen follows the arguments for each string. g03_prototypes.h has the argument
 * lists. Nothing of NAG's C interface is declared. This file is C89, and C++.
 */
#ifndef G03_NAGMK26_H
#define G03_NAGMK26_H

#include "g03_symbols.h"

#ifdef G03_H

/* g03.h came first, and the names are its routines. In C, their calls need checking. */
#ifdef G03_HAS_GENERIC
#include "g03_dispatch.h"
#endif

#else

/* The library's g03caf_ may take 32-bit integers, so each name is made to lead elsewhere. A later
 * declaration could not follow it there, so G03_SYMBOL gives what can be called but not declared.
 */
#ifdef __cplusplus
#include "g03_overloads.h"
#define G03_SYMBOL(name) g03_nag::either(G03_NARROW(name), name##64_)
#elif defined G03_CHECKS_WIDTHS
#define G03_SYMBOL(name) __builtin_choose_expr(1, name##64_, 0)
#else
#define G03_SYMBOL(name) (*&name##64_)
#endif

/* An earlier declaration may be for int, and C would not refuse a pointer of that type to the
 * routine of Integer. So an earlier declaration is made to clash with this enum.
 */
#ifndef __cplusplus
/* clang-format off */
enum {
    g03caf_, g03caf_gls_, g03caf_minres_, g03caf_rao_, g03caf_psicov_, g03_mintrace_, g03_classify_,
    g03aaf_, g03baf_, g03ccf_, g03bcf_, g03bdf_, g02bxf_, g03zaf_, x04caf_, x04aaf_, x04abf_
};
/* clang-format on */
#endif

/* These replace the macros of g03_dispatch.h, if nag.h came first. */
#undef g03caf_
#define g03caf_ G03_SYMBOL(g03caf_)
#undef g03caf_gls_
#define g03caf_gls_ G03_SYMBOL(g03caf_gls_)
#undef g03caf_minres_
#define g03caf_minres_ G03_SYMBOL(g03caf_minres_)
#undef g03caf_rao_
#define g03caf_rao_ G03_SYMBOL(g03caf_rao_)
#undef g03caf_psicov_
#define g03caf_psicov_ G03_SYMBOL(g03caf_psicov_)
#undef g03_mintrace_
#define g03_mintrace_ G03_SYMBOL(g03_mintrace_)
#undef g03_classify_
#define g03_classify_ G03_SYMBOL(g03_classify_)
#undef g03aaf_
#define g03aaf_ G03_SYMBOL(g03aaf_)
#undef g03baf_
#define g03baf_ G03_SYMBOL(g03baf_)
#undef g03ccf_
#define g03ccf_ G03_SYMBOL(g03ccf_)
#undef g03bcf_
#define g03bcf_ G03_SYMBOL(g03bcf_)
#undef g03bdf_
#define g03bdf_ G03_SYMBOL(g03bdf_)
#undef g02bxf_
#define g02bxf_ G03_SYMBOL(g02bxf_)
#undef g03zaf_
#define g03zaf_ G03_SYMBOL(g03zaf_)
#undef x04caf_
#define x04caf_ G03_SYMBOL(x04caf_)
#undef x04aaf_
#define x04aaf_ G03_SYMBOL(x04aaf_)
#undef x04abf_
#define x04abf_ G03_SYMBOL(x04abf_)

#endif
#endif
