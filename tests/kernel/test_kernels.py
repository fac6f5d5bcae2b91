"""Each instruction set that this processor has, the portable one included, against NumPy."""

import numpy as np
import oracle
import pytest
from hooks import derivatives, probe
from support import (
    EPS,
    NINE,
    close,
    heywood_matrix,
    iop,
    kernel_sets,
    solved,
    synthetic,
    synthetic_data,
    using_kernels,
    watched,
)

import g03
from g03._kernel.host import lib


@pytest.fixture(params=kernel_sets(), autouse=True)
def kernels(request):
    with using_kernels(request.param):
        yield request.param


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


def test_the_iterates_are_the_same_on_every_set(kernels, capsys):
    texts, other = [], kernel_sets()[-1] if kernels == "portable" else "portable"
    for _ in range(2):
        solved(NINE, 3, iop=iop(iprint=1))
        texts.append((capsys.readouterr().out, g03.glb(synthetic(21, 2)).glb))
        lib.g03_use_kernels(other.encode())
    assert texts[0][0] == texts[1][0]
    close(texts[0][1], texts[1][1], 1e-9)


def test_clustered_eigenvalues():
    distance = np.abs(np.subtract.outer(np.arange(22), np.arange(22)))
    for r in np.linspace(0.1, 0.8, 15):
        s = r ** np.minimum(distance, 22 - distance)
        out = solved(s, 2)
        close(out.stat[0], oracle.ml_discrepancy(s, out.fl, out.psi), 1e-10)


def with_spectrum(values, rng):
    q = np.linalg.qr(rng.normal(size=(len(values),) * 2))[0]
    return q * values @ q.T


def tridiagonal(diagonal, off):
    return np.diag(diagonal) + np.diag(off, 1) + np.diag(off, -1)


def symmetric_matrices(n, rng):
    """Some that are solved in lanes, some by QR, and some at the border."""
    steps, noise = np.arange(float(n)), rng.normal(size=(n, n))
    yield from (scale * (noise + noise.T) for scale in (1, 1e-290, 1e290))
    yield from (np.zeros((n, n)), np.eye(n), np.ones((n, n)), np.diag(rng.permutation(steps)))
    for gap in 1e-3, 1e-5, 2e-6, 1e-6, 1e-7, 1e-11, 1e-15:
        yield with_spectrum(steps // 2 / n + gap * (steps % 2), rng)  # pairs
        yield with_spectrum(np.r_[1, gap * steps[1:]], rng)  # one far from a crowd
        yield np.eye(n) + gap * (noise + noise.T)
        yield tridiagonal(steps, np.full(n - 1, gap))
        grades = np.geomspace(1, gap, n)
        yield grades[:, None] * (noise @ noise.T) * grades
    yield tridiagonal(np.abs(steps - n // 2), np.ones(n - 1))  # Wilkinson's
    yield tridiagonal(np.zeros(n), np.ones(n - 1))  # whose vectors have exact zeros
    yield tridiagonal(np.zeros(n), np.sqrt(steps[1:] * steps[:0:-1]))  # Clement's
    yield tridiagonal(steps, steps[1:] % 2)  # in blocks


@pytest.mark.parametrize("n", [1, 2, 3, 6, 7, 8, 9, 15, 16, 17, 24, 25, 32, 33, 49, 64, 128])
def test_eigenpairs_are_accurate_whatever_the_gaps(n):
    for a in symmetric_matrices(n, np.random.default_rng(n)):
        a = np.tril(a) + np.tril(a, -1).T
        expected, values, alone = np.linalg.eigvalsh(a), np.empty(n), np.empty(n)
        rows = np.where(np.tri(n, k=-1, dtype=bool), np.nan, a)  # one triangle is read
        with watched():
            assert probe("eigen", n, rows.copy(), alone, False)
            assert probe("eigen", n, rows, values, True)
        bound = 8 * (n + 4) * EPS
        size = np.abs(expected).max()
        assert (np.diff(values) >= 0).all()
        assert np.abs([values - expected, alone - expected]).max() <= bound * size
        assert np.abs(rows @ a - values[:, None] * rows).max() <= bound * size
        assert np.abs(rows @ rows.T - np.eye(n)).max() <= bound


@pytest.mark.parametrize("wild", [np.nan, np.inf])
@pytest.mark.parametrize("place", [(0, 0), (3, 11), (10, 11), (11, 11)])
@pytest.mark.parametrize("matrix", [synthetic(12, 2), np.eye(12)])
def test_the_eigensolver_fails_on_what_is_not_finite(matrix, place, wild):
    a = matrix.copy(order="C")
    a[place] = wild
    assert not probe("eigen", 12, a, np.empty(12), True)


@pytest.mark.parametrize("criterion", [0, 1])
@pytest.mark.parametrize("p", [3, 7, 8, 9, 12, 17, 24, 50, 104, 105])
def test_the_derivatives_agree_with_differences(p, criterion):
    k, rng = 1 + p // 8 % 4, np.random.default_rng(p)
    s = np.corrcoef(synthetic_data(p, k, n=40 * p).T).copy()
    psi, way = rng.uniform(0.3, 0.6, p), rng.normal(size=p)
    _, gradient, hessian = derivatives(criterion, s, k, psi)
    ahead, behind = (derivatives(criterion, s, k, psi + step * way) for step in (1e-6, -1e-6))
    close((ahead[0] - behind[0]) / 2e-6, gradient @ way, 1e-6)
    close((ahead[1] - behind[1]) / 2e-6, hessian @ way, 1e-6)
