/* Overloads a Fortran symbol on the width of its integers, in C++98 and later. Include nag.h or
 * nagmk26.h, and not this file.
 *
 * Functions with C linkage cannot share a name. But C++ can call an object that converts to
 * pointers to functions, and it then chooses among them as it does among overloads.
 */
#ifndef G03_OVERLOADS_H
#define G03_OVERLOADS_H

#if __cplusplus >= 201103L
#define G03_CONSTEXPR constexpr
#else
#define G03_CONSTEXPR
#endif

extern "C++" { /* a program may have put its #include within extern "C" */
namespace g03_nag {

template <class Narrow, class Wide> class overloads {
    Narrow *g03_narrow;
    Wide *g03_wide;

  public:
    G03_CONSTEXPR overloads(Narrow *narrow, Wide *wide) : g03_narrow(narrow), g03_wide(wide) {
    }
    G03_CONSTEXPR operator Narrow *() const {
        return g03_narrow;
    }
    G03_CONSTEXPR operator Wide *() const {
        return g03_wide;
    }
    /* As with a function, &g03caf_ and *g03caf_ mean the same as g03caf_. */
    G03_CONSTEXPR overloads operator&() const {
        return *this;
    }
    G03_CONSTEXPR overloads operator*() const {
        return *this;
    }
};

template <class Narrow, class Wide>
G03_CONSTEXPR overloads<Narrow, Wide> either(Narrow &narrow, Wide &wide) {
    return overloads<Narrow, Wide>(narrow, wide);
}

/* In an ILP64 installation the two routines may have the same type. */
template <class Routine> G03_CONSTEXPR Routine &either(Routine &, Routine &wide) {
    return wide;
}

} // namespace g03_nag
}

#endif
