"""Output is compared with diff, so no sign of a printed zero may come from rounding error."""

import awkward
import numpy as np
import oracle
import pytest
from scipy.linalg import block_diag
from support import (
    MAXWELL,
    NINE,
    SIX,
    close,
    corpus_cases,
    heywood_matrix,
    iop,
    kernel_sets,
    run,
    solved,
    trials,
    using_kernels,
)

import g03
from g03._cli import main


def is_positive_zero(values):
    return not np.any(values) and not np.signbit(values).any()


@corpus_cases(largest=trials(30, 200))
@pytest.mark.parametrize("options", ["0 0 0 0 0", "1 -1 500 2 5"], ids=["default", "example"])
def test_every_set_of_kernels_prints_the_same_bytes(case, options, tmp_path, capsys):
    p = len(case.s)
    rows = "\n".join(" ".join(map(repr, row)) for row in case.s.tolist())
    path = tmp_path / "in.d"
    path.write_text(f"Title\n'C' 'U' {case.n} {p} {p} {case.k}\n{rows}\n{p}*1\n{options}\n")
    printed = set()
    for name in kernel_sets():
        with using_kernels(name):
            assert main(["run", "g03caf", str(path)]) == 0
        printed.add(capsys.readouterr().out)
    assert len(printed) == 1


@pytest.mark.parametrize("options", [[0] * 5, iop(eps=9)], ids=["default", "1e-9"])
@pytest.mark.parametrize(
    ("estimator", "s", "k"),
    [
        (g03.g03caf, MAXWELL, 4),
        (g03.g03caf_gls, MAXWELL, 4),
        (g03.g03caf_gls, heywood_matrix(24, 4, 3), 4),
        (g03.g03caf, heywood_matrix(120, 6, 3), 6),
    ],
)
def test_residuals_at_the_bound_have_their_own_size_and_sign(estimator, s, k, options):
    out = solved(s, k, routine=estimator, iop=options)
    # S - Sigma = A (S - Sigma) A' for A = Psi Sigma^-1, whose only small factor is Psi.
    sigma = oracle.implied(out.fl, out.psi)
    inner = np.linalg.solve(sigma, np.linalg.solve(sigma, s - sigma).T)
    below = np.tril_indices(len(s), -1)
    assert out.psi.min() < 1e-8
    close(out.res / np.outer(out.psi, out.psi)[below], inner[below], 1e-6 * np.abs(inner).max())


@pytest.mark.parametrize("seed", range(10))
def test_an_exact_fit_leaves_positive_zeros(seed, either_path):
    out = solved(awkward.exact_fit(np.random.default_rng(seed), 12, 2), 2, iop=iop(acc=12))
    assert is_positive_zero(out.res)


def test_unrelated_blocks_have_positive_zeros_between_them(routine):
    order = np.random.default_rng(0).permutation(15)
    s = block_diag(NINE, SIX)[np.ix_(order, order)]
    out, is_first = run(s, 2, routine=routine, iop=iop(acc=12)), order < 9
    assert is_positive_zero(out.res[(is_first[:, None] != is_first)[np.tril_indices(15, -1)]])
    assert is_positive_zero(out.fl[is_first, 1]) and is_positive_zero(out.fl[~is_first, 0])


def test_a_small_residual_that_is_really_negative_keeps_its_sign(routine):
    s = awkward.equicorrelation(8, 0.5)
    s[0, 1] = s[1, 0] = 0.5 - 1e-8
    out = solved(s, 1, routine=routine, iop=iop(acc=12))
    assert -1e-8 < out.res[0] < -5e-9


def test_a_spare_factor_is_exactly_empty_or_has_an_eigenvalue_above_1(either_path):
    for p in range(5, 25):
        out = solved(awkward.equicorrelation(p, 0.6), 3)
        for column, eigenvalue in zip(out.fl.T, out.e, strict=False):
            assert is_positive_zero(column) if eigenvalue <= 1 else np.abs(column).max() > 1e-7


def test_the_first_of_tied_uniquenesses_decides_a_sign(routine):
    # Exchanging the halves leaves S as it is, and reverses the second factor.
    for r in np.linspace(0.02, 0.3, 15):
        out = solved(np.kron([[1, r], [r, 1]], SIX), 2, routine=routine, iop=iop(acc=11))
        assert out.fl[np.argmin(out.psi[:6]), 1] > 0
