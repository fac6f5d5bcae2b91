/* A product in single precision, as part of variant.h. */

#define floats VARIANT(floats)
#if LANES > 1
typedef float floats __attribute__((vector_size(sizeof(vec)), aligned(4), may_alias));
#else
typedef float floats;
#endif

enum { VARIANT(ROUGH_ROWS) = 3 * sizeof(floats) / sizeof(float) };

/* Three vectors by `width` columns, summed in registers. */
static ALWAYS_INLINE TARGET void VARIANT(rough_tile)(int width, isize n, const float *a,
                                                     const float *b, float *c) {
    floats sum[3][TILE_COLUMNS];
    UNROLLED for (int j = 0; j < width; j++) {
        UNROLLED for (int i = 0; i < 3; i++) {
            sum[i][j] = (floats){0};
        }
    }
    for (isize inner = 0; inner < n; inner++) {
        UNROLLED for (int j = 0; j < width; j++) {
            UNROLLED for (int i = 0; i < 3; i++) {
                sum[i][j] +=
                    ((const floats *)(a + inner * VARIANT(ROUGH_ROWS)))[i] * b[j * n + inner];
            }
        }
    }
    UNROLLED for (int j = 0; j < width; j++) {
        UNROLLED for (int i = 0; i < 3; i++) {
            ((floats *)(c + j * VARIANT(ROUGH_ROWS)))[i] = sum[i][j];
        }
    }
}

static TARGET void VARIANT(multiply_roughly)(isize n, isize cols, const float *a, const float *b,
                                             float *c) {
    isize j = 0;
    for (; j + TILE_COLUMNS <= cols; j += TILE_COLUMNS)
        VARIANT(rough_tile)(TILE_COLUMNS, n, a, b + j * n, c + j * VARIANT(ROUGH_ROWS));
    if (TILE_COLUMNS > G03_ROUGH_COLUMNS && j < cols)
        VARIANT(rough_tile)(G03_ROUGH_COLUMNS, n, a, b + j * n, c + j * VARIANT(ROUGH_ROWS));
}

#undef floats
