/* Sends each C call of a Fortran symbol to the routine that takes its integers, judging by the
 * first of them. Include nag.h, and not this file.
 *
 * A name that no bracket follows is left alone, since nothing shows which width is meant. It is
 * what the program or g03.h has declared, and is otherwise an error.
 */
#ifndef G03_DISPATCH_H
#define G03_DISPATCH_H

#ifdef __GNUC__
#pragma GCC system_header /* so that C89 accepts variadic macros without a warning */
#define G03_GENERIC __extension__ _Generic
#else
#define G03_GENERIC _Generic
#endif

/* The number is the place of the routine's first integer. */
#define g03caf_(...) G03_CALL_OR_KEEP(g03caf_, 3, __VA_ARGS__)
#define g03caf_gls_(...) G03_CALL_OR_KEEP(g03caf_gls_, 3, __VA_ARGS__)
#define g03caf_minres_(...) G03_CALL_OR_KEEP(g03caf_minres_, 3, __VA_ARGS__)
#define g03caf_rao_(...) G03_CALL_OR_KEEP(g03caf_rao_, 3, __VA_ARGS__)
#define g03caf_psicov_(...) G03_CALL_OR_KEEP(g03caf_psicov_, 3, __VA_ARGS__)
#define g03_mintrace_(...) G03_CALL_OR_KEEP(g03_mintrace_, 3, __VA_ARGS__)
#define g03_classify_(...) G03_CALL_OR_KEEP(g03_classify_, 3, __VA_ARGS__)
#define g03aaf_(...) G03_CALL_OR_KEEP(g03aaf_, 4, __VA_ARGS__)
#define g03baf_(...) G03_CALL_OR_KEEP(g03baf_, 3, __VA_ARGS__)
#define g03ccf_(...) G03_CALL_OR_KEEP(g03ccf_, 3, __VA_ARGS__)
#define g03bcf_(...) G03_CALL_OR_KEEP(g03bcf_, 3, __VA_ARGS__)
#define g03bdf_(...) G03_CALL_OR_KEEP(g03bdf_, 2, __VA_ARGS__)
#define g02bxf_(...) G03_CALL_OR_KEEP(g02bxf_, 2, __VA_ARGS__)
#define g03zaf_(...) G03_CALL_OR_KEEP(g03zaf_, 1, __VA_ARGS__)
#define x04caf_(...) G03_CALL_OR_KEEP(x04caf_, 3, __VA_ARGS__)
#define x04aaf_(...) G03_CALL_OR_KEEP(x04aaf_, 1, __VA_ARGS__)
#define x04abf_(...) G03_CALL_OR_KEEP(x04abf_, 1, __VA_ARGS__)

/* The commas in a compound literal such as (int[]){1, 1} split a macro's arguments. No array comes
 * before the first integer, so these still find it.
 */
#define G03_ARGUMENT_1(a, ...) a
#define G03_ARGUMENT_2(a, b, ...) b
#define G03_ARGUMENT_3(a, b, c, ...) c
#define G03_ARGUMENT_4(a, b, c, d, ...) d

/* Every routine has at least two arguments, so "void g03caf_();" is a declaration, and is kept.
 * With no second argument, G03_NO_SECOND takes that place, and its comma moves G03_KEEP ahead of
 * G03_CALL. A later declaration that lists the parameters cannot be told from a call, and does not
 * compile: move it above the #include, or delete it.
 */
#define G03_CALL_OR_KEEP(name, place, ...)                                                         \
    G03_SECOND_OF(G03_ARGUMENT_2(__VA_ARGS__, G03_NO_SECOND, ~), G03_CALL, ~)                      \
    (name, G03_ARGUMENT_##place, __VA_ARGS__)
#define G03_NO_SECOND ~, G03_KEEP
#define G03_SECOND_OF(...) G03_ARGUMENT_2(__VA_ARGS__)
#define G03_KEEP(name, first_integer, ...) name(__VA_ARGS__)
#define G03_CALL(name, first_integer, ...)                                                         \
    G03_ROUTINE(name, first_integer(__VA_ARGS__, ~))(__VA_ARGS__)

/* _Generic selects by type, so this is a type that stands for a size. The size of void is 1. */
#define G03_SIZE(of) char (*)[sizeof(of)]

/* clang-format off */
#define G03_ROUTINE(name, pointer)                                                                 \
    G03_GENERIC((G03_SIZE(*(pointer)))0,                                                           \
                G03_SIZE(g03_fortran_int): G03_NARROW(name),                                       \
                G03_SIZE(char): G03_FOR_VOID(G03_NARROW(name)),                                    \
                default: name##64_)

/* A void pointer shows no width. Unless g03.h settles the matter, or the two widths are the same,
 * the call goes to a function of no arguments, whose name then explains the compiler's error.
 */
#ifndef G03_FOR_VOID
#define G03_FOR_VOID(routine_of_g03_int)                                                           \
    _Generic((G03_SIZE(Integer))0,                                                                 \
             G03_SIZE(g03_fortran_int): routine_of_g03_int,                                        \
             default: g03_cannot_tell_the_width_from_a_void_pointer)
#endif
/* clang-format on */
void g03_cannot_tell_the_width_from_a_void_pointer(void);

#endif
