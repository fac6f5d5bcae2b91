/* Loads a LAPACK that the rest of the process cannot see, and that does not see the process's.
 *
 * Under ELF, every call to dgemm_ goes to the first library in the process that has the name. Were
 * LAPACK linked as usual, ours could take the calls of NAG's routines, or NAG's BLAS the calls of
 * our LAPACK, and the two may differ in the width of INTEGER. So a module beside this library links
 * LAPACK, and is opened with its names kept local.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <gnu/lib-names.h>
#endif

#include "support/host.h"

#ifndef G03_LAPACK_MODULE
#define G03_LAPACK_MODULE "g03-lapack.so"
#endif

/* The flag that makes a module prefer its own libraries' names to the process's, where it is safe.
 * It also makes the module prefer glibc's free, which must not be given memory from a sanitizer or
 * another allocator. Each of those defines malloc_usable_size.
 */
static int own_names_first(void) {
#ifdef __GLIBC__
    void *libc = dlopen(LIBC_SO, RTLD_LAZY);
    if (libc && dlsym(libc, "malloc_usable_size") == dlsym(RTLD_DEFAULT, "malloc_usable_size"))
        return RTLD_DEEPBIND;
#endif
    return 0;
}

static _Noreturn void stop(const char *reason) {
    fprintf(stderr, "g03 cannot load %s, which must be in the same folder as its libraries: %s\n",
            G03_LAPACK_MODULE, reason);
    exit(EXIT_FAILURE);
}

__attribute__((constructor)) static void load_lapack(void) {
    Dl_info library;
    char path[PATH_MAX + sizeof G03_LAPACK_MODULE];
    if (!dladdr(&g03_host, &library) || !realpath(library.dli_fname, path))
        stop("that folder was not found");
    strcpy(strrchr(path, '/') + 1, G03_LAPACK_MODULE);

    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL | own_names_first());
    const g03_lapack_table *table = module ? dlsym(module, "g03_lapack") : NULL;
    if (!table)
        stop(dlerror());
    g03_host.lapack = *table;
}
