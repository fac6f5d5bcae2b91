"""Each instruction set that this processor has, the portable one included, against NumPy."""

import os

import numpy as np
import oracle
import pytest
from support import EPS, NINE, close, heywood_matrix, iop, solved, synthetic, synthetic_data

import g03
from g03._kernel.host import lib

SETS = ["portable", "avx2", "avx512"]


@pytest.fixture(params=[name for name in SETS if lib.g03_use_kernels(name.encode())], autouse=True)
def kernels(request):
    """Collecting the names leaves the widest in use, and so does this."""
    assert lib.g03_use_kernels(request.param.encode())
    yield request.param
    if not lib.g03_use_kernels(os.environ.get("G03_KERNELS", "").encode()):
        any(lib.g03_use_kernels(name.encode()) for name in reversed(SETS))


@pytest.mark.parametrize(
    "p", [*range(3, 20), 23, 24, 25, 31, 32, 33, 49, 50, 57, 127, 129, 200, 201]
)
def test_every_remainder_of_the_vector_length(p):
    k = 1 + p // 9 % 4
    x = synthetic_data(p, k, n=40 * p)
    s, out = np.corrcoef(x.T), solved(x, k, "D", iop=iop(eps=2))
    assert oracle.optimality_error(s, out.fl, out.psi, 0.01) < 1e-7
    theta = np.linalg.eigvalsh(s / np.sqrt(np.outer(out.psi, out.psi)))[::-1]
    close(out.e, theta, 100 * p * EPS * theta[0])
    assert oracle.minres_error(s, solved(s, k, routine=g03.g03caf_minres).fl) < 1e-5


@pytest.mark.parametrize(("p", "k"), [(65, 3), (71, 7), (97, 13), (121, 10)])
def test_the_products_of_the_large_path(p, k):
    s = heywood_matrix(p, k, 2)
    model = g03.fit(cov=s, n_obs=999, n_factors=k, lower=1e-8, starts=3)
    assert oracle.optimality_error(s, model.loadings, model.uniquenesses, 1e-8) < 1e-6


def test_the_iterates_are_the_same_on_every_set(capsys):
    texts = []
    for _ in range(2):
        solved(NINE, 3, iop=iop(iprint=1))
        texts.append((capsys.readouterr().out, g03.glb(synthetic(21, 2)).glb))
        lib.g03_use_kernels(b"portable")
    assert texts[0][0] == texts[1][0]
    close(texts[0][1], texts[1][1], 1e-9)


def test_clustered_eigenvalues():
    distance = np.abs(np.subtract.outer(np.arange(22), np.arange(22)))
    for r in np.linspace(0.1, 0.8, 15):
        s = r ** np.minimum(distance, 22 - distance)
        out = solved(s, 2)
        close(out.stat[0], oracle.ml_discrepancy(s, out.fl, out.psi), 1e-10)
