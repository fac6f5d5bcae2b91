/* A seeded stream of random numbers (SplitMix64), the same on every platform. */
#ifndef G03_RANDOM_H
#define G03_RANDOM_H

#include <stdint.h>

#include "support/matrix.h"

typedef struct {
    uint64_t state;
} g03_random;

/* Uniform on (0, 1). */
static inline double random_uniform(g03_random *stream) {
    uint64_t z = stream->state += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return ((double)((z ^ (z >> 31)) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform on 0, ..., count - 1. */
static inline isize random_index(g03_random *stream, isize count) {
    return min_size((isize)(random_uniform(stream) * (double)count), count - 1);
}

/* Independent elements, uniform on (-1, 1). */
static inline void fill_random(g03_random *stream, matrix a) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = 2 * random_uniform(stream) - 1;
}

#endif
