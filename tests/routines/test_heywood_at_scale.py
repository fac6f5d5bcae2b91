"""Large problems with variables at the bound, against the exact method and the definitions."""

import numpy as np
import oracle
import pytest
from support import EPS, at_bound, close, heywood_matrix, iop, solved, watched

import g03

each_bound = pytest.mark.parametrize(
    ("options", "lower"), [*((iop(acc=9, eps=n), 10.0**-n) for n in (5, 9, 12)), ([0] * 5, EPS)]
)


@each_bound
@pytest.mark.parametrize(("p", "k", "cases"), [(110, 4, 1), (120, 8, 5), (210, 6, 3)])
def test_the_fast_route_agrees_with_nags(p, k, cases, options, lower, monkeypatch):
    s = heywood_matrix(p, k, cases)
    results = []
    for path in ("fast", "nag"):
        monkeypatch.setenv("G03_PATH", path)
        out = solved(s, k, iop=options)
        coefficients = np.empty((p, k), order="F")
        g03.g03ccf("R", "U", p, k, out.fl, p, out.psi, out.e, None, 1, coefficients, p, None, 0)
        results.append((out, coefficients))
    (fast, fast_scores), (exact, exact_scores) = results
    assert np.sum(at_bound(fast.psi, lower)) == cases
    assert oracle.optimality_error(s, fast.fl, fast.psi, lower) < 1e-7
    close(fast.stat[0], oracle.ml_discrepancy(s, fast.fl, fast.psi), 1e-9)
    np.testing.assert_allclose(fast.e, exact.e, rtol=1e-6)
    close(fast.fl, exact.fl, 1e-7)
    close(fast_scores, exact_scores, 1e-6)


@each_bound
def test_gls_is_optimal(options, lower):
    s = heywood_matrix(120, 6, 3)
    out = solved(s, 6, routine=g03.g03caf_gls, iop=options)
    assert np.sum(at_bound(out.psi, lower)) >= 3
    assert oracle.optimality_error(s, out.fl, out.psi, lower, "gls") < 1e-6


@pytest.mark.parametrize("lower", [1e-6, 0])
def test_the_exact_method_is_not_called_on(lower):
    """It holds six square matrices or more, where the fast route holds under four."""
    s = heywood_matrix(300, 5, 3)
    with watched() as ledger:
        model = g03.fit(cov=s, n_obs=999, n_factors=5, lower=lower, starts=1)
    assert model.converged and model.heywood.sum() == 3
    assert ledger.peak < 4.5 * s.nbytes
