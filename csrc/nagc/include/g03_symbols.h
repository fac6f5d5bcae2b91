/* What nag.h and nagmk26.h know of the Fortran symbols. Include one of those, and not this file.
 *
 * The library has each routine at two widths: g03caf_64_ takes Integer, and g03caf_alias_ takes
 * Fortran's INTEGER, as g03caf_ does. This file declares those two. It leaves g03caf_ undeclared,
 * so that nothing here can clash with a program's own declaration. This file is C89, and C++.
 */
#ifndef G03_SYMBOLS_H
#define G03_SYMBOLS_H

#include <stddef.h>

#include "g03_integer.h"

#ifndef Charlen
typedef size_t Charlen;
#endif

/* Only g03.h states the width of Fortran's INTEGER. It is installed in the folder above this one,
 * which need not be on the include path.
 */
#ifdef G03_H
typedef g03_int g03_fortran_int;
#else
#define G03_ONLY_THE_INTEGER
#define g03_int g03_fortran_int
#ifdef __has_include
#if __has_include("../g03.h")
#define G03_H_IS_ABOVE
#endif
#endif
#ifdef G03_H_IS_ABOVE
#include "../g03.h"
#else
#include "g03.h"
#endif
#undef g03_int
#undef G03_ONLY_THE_INTEGER
#endif

/* A C compiler may only warn of a pointer to the wrong integer, which the routine then misreads.
 * GCC and clang do refuse an argument that fits no member of a transparent union, and they pass
 * such a union as the pointer itself. So an integer parameter is a union of the pointers to every
 * integer type of its width. The files that define the routines ask for plain prototypes.
 */
#if defined __GNUC__ && !defined __cplusplus && !defined G03_PLAIN_PROTOTYPES
#define G03_CHECKS_WIDTHS
#pragma GCC system_header /* or -pedantic would warn of this extension at every call */

/* clang-format off */
#define G03_POINTER_TO_EITHER(qualifier, first, second)                                            \
    union __attribute__((__transparent_union__)) {                                                 \
        qualifier first *g03_first;                                                                \
        qualifier second *g03_second;                                                              \
        qualifier unsigned first *g03_unsigned_first;                                              \
        qualifier unsigned second *g03_unsigned_second;                                            \
    }
/* clang-format on */

#if LONG_MAX > 2147483647L
#define G03_POINTER_32(qualifier) G03_POINTER_TO_EITHER(qualifier, int, int)
#define G03_POINTER_64(qualifier) G03_POINTER_TO_EITHER(qualifier, long, long long)
#else
#define G03_POINTER_32(qualifier) G03_POINTER_TO_EITHER(qualifier, int, long)
#define G03_POINTER_64(qualifier) G03_POINTER_TO_EITHER(qualifier, long long, long long)
#endif

typedef G03_POINTER_32(const) g03_32_bit_input;
typedef G03_POINTER_64(const) g03_64_bit_input;
typedef G03_POINTER_32() g03_32_bit_output;
typedef G03_POINTER_64() g03_64_bit_output;

#define G03_BY_WIDTH(integer, if_32, if_64)                                                        \
    __typeof__(*__builtin_choose_expr(sizeof(integer) == 4, (if_32 *)0, (if_64 *)0))
#define G03_INPUT(integer, parameter) G03_BY_WIDTH(integer, g03_32_bit_input, g03_64_bit_input)
#define G03_OUTPUT(integer, parameter) G03_BY_WIDTH(integer, g03_32_bit_output, g03_64_bit_output)
#else
#define G03_INPUT(integer, parameter) const integer parameter
#define G03_OUTPUT(integer, parameter) integer parameter
#endif

/* g03caf_alias_ and the like. As in g03.h, the lengths of the strings may be left out. */
#define G03_NAME(name) name##alias_
#define G03_IN(parameter) G03_INPUT(g03_fortran_int, parameter)
#define G03_OUT(parameter) G03_OUTPUT(g03_fortran_int, parameter)
#define G03_LENGTHS_1 ...
#define G03_LENGTHS_2 ...
#define G03_LENGTHS_3 ...
#define g03_estimator g03_estimator_alias
#include "g03_prototypes.h"
#undef g03_estimator

/* A call with Fortran's INTEGER is sent to G03_NARROW(g03caf_). Where the compiler has labels, that
 * links as g03caf_ itself, so that a program's own routine of the name is the one that is called.
 */
#if defined __GNUC__ && !defined G03_PLAIN_PROTOTYPES
#pragma GCC system_header /* the prefix may be an empty argument, of which -pedantic would warn */
#define G03_NARROW(name) name##narrow
#define G03_TEXT(text) #text
#define G03_EXPANDED_TEXT(text) G03_TEXT(text)
#define G03_LINK(name)                                                                             \
    extern __typeof__(name##alias_) name##narrow __asm__(                                          \
        G03_EXPANDED_TEXT(__USER_LABEL_PREFIX__) #name)
#pragma GCC visibility push(default)
G03_LINK(g03caf_);
G03_LINK(g03caf_gls_);
G03_LINK(g03caf_minres_);
G03_LINK(g03caf_rao_);
G03_LINK(g03caf_psicov_);
G03_LINK(g03_mintrace_);
G03_LINK(g03_classify_);
G03_LINK(g03aaf_);
G03_LINK(g03baf_);
G03_LINK(g03ccf_);
G03_LINK(g03bcf_);
G03_LINK(g03bdf_);
G03_LINK(g02bxf_);
G03_LINK(g03zaf_);
G03_LINK(x04caf_);
G03_LINK(x04aaf_);
G03_LINK(x04abf_);
#pragma GCC visibility pop
#else
#define G03_NARROW(name) name##alias_
#endif

/* g03caf_64_ and the like. As in NAG's headers, the lengths are required. */
#define G03_NAME(name) name##64_
#define G03_IN(parameter) G03_INPUT(Integer, parameter)
#define G03_OUT(parameter) G03_OUTPUT(Integer, parameter)
#undef G03_LENGTHS_1
#undef G03_LENGTHS_2
#undef G03_LENGTHS_3
#define G03_LENGTHS_1 size_t g03_length_1
#define G03_LENGTHS_2 G03_LENGTHS_1, size_t g03_length_2
#define G03_LENGTHS_3 G03_LENGTHS_2, size_t g03_length_3
#define g03_estimator g03_estimator_64
#include "g03_prototypes.h"
#undef g03_estimator

/* Whether this is C with _Generic, which GCC and clang have under every standard. */
#ifndef __cplusplus
#if defined __clang__ || (defined __GNUC__ && __GNUC__ >= 5) ||                                    \
    (defined __STDC_VERSION__ && __STDC_VERSION__ >= 201112L)
#define G03_HAS_GENERIC
#endif
#endif

#endif
