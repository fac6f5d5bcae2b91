/* Linked with the static library, so that a test can make an allocation or an SVD fail. */
#include <stdlib.h>

#include "support/host.h"

long requests, failing, live;

static void *allocate(size_t bytes) {
    if (++requests == failing)
        return NULL;
    live++;
    return malloc(bytes);
}

static void release(void *memory) {
    live--;
    free(memory);
}

void watch_memory(int on) {
    g03_host.allocate = on ? allocate : malloc;
    g03_host.release = on ? release : free;
}

g03_any_function swap_svd(g03_any_function other) {
    g03_any_function before = g03_host.lapack.dgesvd;
    g03_host.lapack.dgesvd = other;
    return before;
}
