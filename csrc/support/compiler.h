/* Where compilers differ. The kernel is C11 without its optional parts, which MSVC lacks: no
 * variable-length arrays, and no atomics but those below. A GNU extension stands under __GNUC__,
 * beside plain C that does the same.
 */
#ifndef G03_COMPILER_H
#define G03_COMPILER_H

#ifdef __GNUC__
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")
#define IN_PAIRS _Pragma("GCC unroll 2")
#define ROLLED _Pragma("GCC unroll 1")
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define ALWAYS_INLINE inline
#define UNROLLED
#define IN_PAIRS
#define ROLLED
#define PREFETCH(address) (void)(address)
#endif

/* An integer that threads share. It may have an initialiser, and is otherwise touched only through
 * these functions, which are sequentially consistent. `add` and `exchange` return the old value.
 */
#ifndef __STDC_NO_ATOMICS__

#include <stdatomic.h>

typedef atomic_llong g03_atomic;

static inline long long g03_atomic_load(g03_atomic *shared) {
    return atomic_load(shared);
}

static inline long long g03_atomic_add(g03_atomic *shared, long long change) {
    return atomic_fetch_add(shared, change);
}

static inline long long g03_atomic_exchange(g03_atomic *shared, long long value) {
    return atomic_exchange(shared, value);
}

#else

typedef volatile long long g03_atomic;

/* The one 64-bit operation that MSVC has on every processor. */
long long _InterlockedCompareExchange64(g03_atomic *shared, long long value, long long expected);
#pragma intrinsic(_InterlockedCompareExchange64)

static inline long long g03_atomic_load(g03_atomic *shared) {
    return _InterlockedCompareExchange64(shared, 0, 0);
}

static inline long long g03_atomic_add(g03_atomic *shared, long long change) {
    for (;;) {
        long long old = g03_atomic_load(shared);
        if (_InterlockedCompareExchange64(shared, old + change, old) == old)
            return old;
    }
}

static inline long long g03_atomic_exchange(g03_atomic *shared, long long value) {
    for (;;) {
        long long old = g03_atomic_load(shared);
        if (_InterlockedCompareExchange64(shared, value, old) == old)
            return old;
    }
}

#endif

static inline void g03_atomic_store(g03_atomic *shared, long long value) {
    g03_atomic_exchange(shared, value);
}

#endif
