/* The host of a MEX file: the LAPACK that MATLAB or Octave has loaded, and its command window. */
#include "support/host.h"

#include <mex.h>
#include <stdlib.h>

#include "support/linked_lapack.h"

#ifdef HAVE_OCTAVE
typedef octave_f77_int_type lapack_integer;
#else
typedef ptrdiff_t lapack_integer;
#endif

static void write_line(long long unit, const char *line) {
    (void)unit;
    mexPrintf("%s\n", line);
}

/* Not mxMalloc, which jumps out of the kernel when it fails. The MEX interface has no way to ask
 * about Ctrl-C, which so takes effect when the call returns.
 */
g03_host_services g03_host = {
    .lapack = G03_LINKED_LAPACK(sizeof(lapack_integer)),
    .allocate = malloc,
    .release = free,
    .write_line = write_line,
};
