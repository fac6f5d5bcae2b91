/* Lets each nagc_*.c print its results, and compare them with those that NAG publishes. */
#include <nag.h>

static int mismatches;

/* Prints a matrix, which must be within `unit`, one in the last published digit. */
static void show(const char *title, Integer rows, Integer cols, const double *actual,
                 const double *published, double unit) {
    Integer i;
    printf("\n");
    x04cac(Nag_RowMajor, Nag_GeneralMatrix, Nag_NonUnitDiag, rows, cols, actual, cols, title, NULL,
           NAGERR_DEFAULT);
    for (i = 0; i < rows * cols; i++)
        if (!(actual[i] - published[i] <= unit && published[i] - actual[i] <= unit)) {
            printf("Element %" NAG_IFMT " should be %g.\n", i, published[i]);
            mismatches++;
        }
}

/* The program's exit status. */
static int verdict(void) {
    printf("\n%s\n", mismatches ? "Some results differ from NAG's." : "All results are NAG's.");
    return mismatches ? EXIT_FAILURE : EXIT_SUCCESS;
}
