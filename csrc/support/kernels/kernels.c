#include "support/kernels/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/compiler.h"
#include "support/kernels/tridiagonal.h"

#ifdef __GNUC__
#define LANES 2
#else
#define LANES 1
#endif

#define VARIANT(name) name##_portable
#define VARIANT_NAME "portable"
#define TARGET
#define TILE_COLUMNS 4
#include "support/kernels/variant.h"

const g03_kernel_set *g03_kernels = &set_portable;

#if defined(__GNUC__) && defined(__x86_64__)

/* On Windows GCC spills wide vectors with aligned moves to a stack that it has not aligned (its
 * bug 54412). The assembler is told to write the unaligned moves instead, which are as fast.
 */
#if (defined(_WIN32) || defined(__CYGWIN__)) && !defined(__clang__)
#define REPLACE(aligned, unaligned)                                                                \
    __asm__(".macro " aligned " operands:vararg\n" unaligned " \\operands\n.endm")
REPLACE("vmovapd", "vmovupd");
REPLACE("vmovaps", "vmovups");
REPLACE("vmovdqa", "vmovdqu");
REPLACE("vmovdqa32", "vmovdqu32");
REPLACE("vmovdqa64", "vmovdqu64");
#endif

#define VARIANT(name) name##_avx2
#define VARIANT_NAME "avx2"
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 4
#define TILE_COLUMNS 4
#define NARROWER set_portable
#include "support/kernels/variant.h"

#define VARIANT(name) name##_avx512
#define VARIANT_NAME "avx512"
#define TARGET __attribute__((target("avx512f,avx2,fma")))
#define LANES 8
#define TILE_COLUMNS 8
#define NARROWER set_avx2
#include "support/kernels/variant.h"

static int usable_sets(const g03_kernel_set **sets) {
    int count = 0;
    __builtin_cpu_init();
    sets[count++] = &set_portable;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        sets[count++] = &set_avx2;
        if (__builtin_cpu_supports("avx512f"))
            sets[count++] = &set_avx512;
    }
    return count;
}

/* Runs at load time, before any thread can call the library. */
__attribute__((constructor)) static void choose_kernels(void) {
    const g03_kernel_set *sets[3];
    const char *wanted = getenv("G03_KERNELS");
    if (!wanted || !g03_use_kernels(wanted))
        g03_kernels = sets[usable_sets(sets) - 1];
}

#else

static int usable_sets(const g03_kernel_set **sets) {
    sets[0] = &set_portable;
    return 1;
}

#endif

bool g03_use_kernels(const char *name) {
    const g03_kernel_set *sets[3];
    for (int i = usable_sets(sets); i-- > 0;)
        if (strcmp(name, sets[i]->name) == 0) {
            g03_kernels = sets[i];
            return true;
        }
    return false;
}

const char *g03_kernels_in_use(void) {
    return g03_kernels->name;
}
