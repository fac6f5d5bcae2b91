"""libg03 through Python's foreign interfaces, with no use of the package g03."""

import sys
import sysconfig

import numpy as np
import numpy.f2py
from support import close
from toolchain import at_one_width, sh

# Two perfect clusters, turned through an angle. Varimax must turn them back.
CLUSTERS = np.array([[0.8, 0], [0.7, 0], [0, 0.6], [0, 0.5]])
LOADINGS = CLUSTERS @ [[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]]


def check_rotation(code, folder):
    """Runs code that rotates fl into flr, in a new process."""
    script = f"import numpy as np\nfl = np.array({LOADINGS.tolist()}, order='F')\n{code}"
    sh(sys.executable, "-c", f"{script}\nnp.save('flr', flr)", cwd=folder)
    close(np.load(folder / "flr.npy"), CLUSTERS, 1e-4)


CTYPES = """
from ctypes import CDLL, byref, c_double, c_int
(p, k), ifail = map(c_int, fl.shape), c_int(-1)
flr, r, wk = np.zeros_like(fl), np.zeros((2, 2), order="F"), np.zeros(99)
CDLL("{}").g03baf_(
    b"U", byref(c_double(1)), byref(p), byref(k), fl.ctypes, byref(p), flr.ctypes, r.ctypes,
    byref(k), byref(c_double(1e-5)), byref(c_int(30)), byref(c_int()), wk.ctypes, byref(ifail))
assert ifail.value == 0
"""


@at_one_width
def test_ctypes_calls_the_fortran_symbols(library, tmp_path):
    check_rotation(CTYPES.format(library.prefix / "lib" / "libg03.so"), tmp_path)


WRAPPER = """
subroutine varimax(p, k, fl, flr)
    integer, intent(in) :: p, k
    double precision, intent(in) :: fl(p, k)
    double precision, intent(out) :: flr(p, k)
    double precision :: r(k, k), wk(2*p + k*k + 5*k)
    ifail = 0
    call g03baf('U', 1d0, p, k, fl, p, flr, r, k, 1d-5, 30, iter, wk, ifail)
end subroutine
"""


@at_one_width
def test_f2py_wraps_fortran_that_calls_g03(library, tmp_path):
    """The module is compiled here, since `f2py -c` would need Meson."""
    (tmp_path / "legacy.f90").write_text(WRAPPER)
    sh(sys.executable, "-m", "numpy.f2py", "legacy.f90", "-m", "legacy", cwd=tmp_path)
    folders = [sysconfig.get_path("include"), np.get_include(), numpy.f2py.get_include()]
    sources = ["legacy.f90", "legacymodule.c", f"{numpy.f2py.get_include()}/fortranobject.c"]
    options = ["-shared", "-fPIC", *(f"-I{folder}" for folder in folders), "-o", "legacy.so"]
    sh("gfortran", *options, *sources, *library.flags(), cwd=tmp_path)
    check_rotation("import legacy\nflr = legacy.varimax(fl)", tmp_path)
