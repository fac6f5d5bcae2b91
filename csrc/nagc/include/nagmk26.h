/* g03: the Fortran symbols, such as g03caf_, as NAG's headers declare them. Every integer is an
 * Integer, and a Charlen follows the arguments for each string. g03_prototypes.h has the argument
 * lists. Nothing of NAG's C interface is declared. This file is C89, and C++.
 */
#ifndef G03_NAGMK26_H
#define G03_NAGMK26_H

#include <stddef.h>

#include "g03_integer.h"

#ifndef Charlen
typedef size_t Charlen;
#endif

/* With g03.h, before or after this file, the routines take g03_int. */
#ifndef G03_H

/* The library's g03caf_ may take 32-bit integers, so the name is made to lead to g03caf_64_. That
 * would misread the integers of a program that declares g03caf_ for itself, so such a program must
 * not compile. If its declaration takes Integer, delete that. If it takes int, include only nag.h,
 * and define G03_LEAN_NAG_H. An earlier declaration clashes with this enum.
 */
enum {
    g03caf_,
    g03caf_gls_,
    g03caf_minres_,
    g03caf_rao_,
    g03caf_psicov_,
    g03_mintrace_,
    g03_classify_,
    g03aaf_,
    g03baf_,
    g03ccf_,
    g03bcf_,
    g03bdf_,
    g02bxf_,
    g03zaf_,
    x04caf_,
    x04aaf_,
    x04abf_
};

#define g03caf_ G03_SYMBOL(g03caf_)
#define g03caf_gls_ G03_SYMBOL(g03caf_gls_)
#define g03caf_minres_ G03_SYMBOL(g03caf_minres_)
#define g03caf_rao_ G03_SYMBOL(g03caf_rao_)
#define g03caf_psicov_ G03_SYMBOL(g03caf_psicov_)
#define g03_mintrace_ G03_SYMBOL(g03_mintrace_)
#define g03_classify_ G03_SYMBOL(g03_classify_)
#define g03aaf_ G03_SYMBOL(g03aaf_)
#define g03baf_ G03_SYMBOL(g03baf_)
#define g03ccf_ G03_SYMBOL(g03ccf_)
#define g03bcf_ G03_SYMBOL(g03bcf_)
#define g03bdf_ G03_SYMBOL(g03bdf_)
#define g02bxf_ G03_SYMBOL(g02bxf_)
#define g03zaf_ G03_SYMBOL(g03zaf_)
#define x04caf_ G03_SYMBOL(x04caf_)
#define x04aaf_ G03_SYMBOL(x04aaf_)
#define x04abf_ G03_SYMBOL(x04abf_)

#define G03_SYMBOL(name) name##64_
#define G03_LENGTHS_1 size_t g03_length_1
#define G03_LENGTHS_2 G03_LENGTHS_1, size_t g03_length_2
#define G03_LENGTHS_3 G03_LENGTHS_2, size_t g03_length_3

#ifdef __cplusplus
namespace g03_nag {
#endif
#define g03_int Integer
#define g03_estimator g03_estimator_64
#include "g03_prototypes.h"
#undef g03_int
#undef g03_estimator
#ifdef __cplusplus
}
using g03_nag::x02ajf_;
#endif

/* A later declaration need not clash with the prototype: "void g03caf_();" does not in C, nor one
 * in another namespace in C++. So the name becomes what can be called, but cannot be declared.
 */
#undef G03_SYMBOL
#ifdef __cplusplus
#define G03_SYMBOL(name) g03_nag::name##64_ /* an error here? See G03_LEAN_NAG_H above */
#else
#define G03_SYMBOL(name) (*&name##64_) /* an error here? See G03_LEAN_NAG_H above */
#endif

#endif
#endif
