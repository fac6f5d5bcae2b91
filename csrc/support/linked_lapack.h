/* The table of a host whose LAPACK comes from the linker. */
#ifndef G03_LINKED_LAPACK_H
#define G03_LINKED_LAPACK_H

#ifndef G03_LAPACK_PREFIX
#define G03_LAPACK_PREFIX
#endif
#ifndef G03_LAPACK_SUFFIX
#define G03_LAPACK_SUFFIX _
#endif
#define JOIN(prefix, name, suffix) prefix##name##suffix
#define AFFIXED(prefix, name, suffix) JOIN(prefix, name, suffix)
#define LAPACK(name) AFFIXED(G03_LAPACK_PREFIX, name, G03_LAPACK_SUFFIX)

/* support/lapack.c has their true types. */
void LAPACK(dgemm)(void), LAPACK(dsyrk)(void), LAPACK(dpotrf)(void), LAPACK(dtrtri)(void),
    LAPACK(dlauum)(void), LAPACK(dsyevd)(void), LAPACK(dsyevr)(void), LAPACK(dgesvd)(void),
    LAPACK(dgeqrf)(void);

/* An initialiser for a g03_lapack_table. */
#define G03_LINKED_LAPACK(integer_bytes)                                                           \
    {.dgemm = LAPACK(dgemm),                                                                       \
     .dsyrk = LAPACK(dsyrk),                                                                       \
     .dpotrf = LAPACK(dpotrf),                                                                     \
     .dtrtri = LAPACK(dtrtri),                                                                     \
     .dlauum = LAPACK(dlauum),                                                                     \
     .dsyevd = LAPACK(dsyevd),                                                                     \
     .dsyevr = LAPACK(dsyevr),                                                                     \
     .dgesvd = LAPACK(dgesvd),                                                                     \
     .dgeqrf = LAPACK(dgeqrf),                                                                     \
     .wide_integers = (integer_bytes) == 8}

#endif
