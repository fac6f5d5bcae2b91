/* The eigenproblem of S^-1 Psi, solved only as far as the criteria need. It is a basis Z with
 *
 *   Z' S Z = I,    Z' Psi Z = T,
 *
 * where T is tridiagonal and has the eigenvalues gamma. Its first r rows are the factors': each is
 * an eigenvalue, joined to nothing. They ascend, and are the first k that are below 1.
 */
#ifndef G03_SPECTRUM_H
#define G03_SPECTRUM_H

#include "methods/sample/correlation.h"
#include "support/linalg.h"

typedef struct {
    const g03_correlation *correlation;
    matrix z; /* from g03_padded */
    g03_tridiagonal t;
    isize r;
    double next;          /* gamma_(r+1), or infinity if r = p */
    double error_scale;   /* the absolute error of a gamma up to 1, over ROUNDOFF */
    double least_partial; /* of the partial variances in S */
    bool is_diagonal;     /* and so has every gamma, ascending */

    matrix work; /* p x 5, from g03_padded, and free for other uses between decompositions */

    /* For the partial solution. Where S does not allow one, these have no data. */
    matrix inverse_factor, back; /* L^-1 and L^-T */
    matrix scaled, reduced;      /* p x p, and free as `work` is */
    double *lowest;              /* the eigenvalues last found, which are the next guesses */
} g03_spectrum;

/* One of the two free matrices, or new memory where there is none: a large problem has to save it.
 */
static inline matrix room_in(g03_workspace *ws, const g03_spectrum *s, matrix spare) {
    return spare.data ? spare : g03_padded(ws, s->t.n, s->t.n);
}

g03_spectrum g03_new_spectrum(g03_workspace *ws, const g03_correlation *correlation);

void g03_decompose(g03_workspace *ws, g03_spectrum *s, const double *psi, isize k);

/* The columns of Z, and the rows of T, that count in the criterion. */
static inline matrix tail_basis(const g03_spectrum *s) {
    return columns(s->z, s->r, s->t.n - s->r);
}

static inline g03_tridiagonal tail_matrix(const g03_spectrum *s) {
    return (g03_tridiagonal){s->t.n - s->r, s->t.diagonal + s->r, s->t.off + s->r};
}

/* The best p x k loadings, with Lambda' Psi^-1 Lambda diagonal. */
void g03_spectrum_loadings(g03_workspace *ws, const g03_spectrum *s, const double *psi, matrix out);

/* Every 1 / gamma, descending. */
void g03_spectrum_reciprocals(g03_workspace *ws, const g03_spectrum *s, const double *psi,
                              double *theta);

#endif
