"""G03CAF against NAG's printed output, the papers and the corpus."""

import numpy as np
import oracle
import pytest
from support import (
    EPS,
    MAXWELL,
    NAG,
    NINE,
    PAPERS,
    SIX,
    at_bound,
    close,
    corpus_cases,
    iop,
    signed_like,
    solved,
)

HALF_A_DIGIT = 5.01e-4
pytestmark = pytest.mark.usefixtures("either_path")


def test_nine_tests_match_nag_signs_included():
    expected = NAG["g03caf"]["results"]
    out = solved(NINE, 3, n=211, iop=NAG["g03caf"]["data"]["iop"])
    for name in ("fl", "com", "psi"):
        close(getattr(out, name), expected[name], HALF_A_DIGIT)
    close(out.res, np.concatenate(expected["res_rows"]), HALF_A_DIGIT)
    close(out.stat[1:], [expected["chisq"], expected["df"], expected["sig"]], HALF_A_DIGIT)
    np.testing.assert_allclose(out.e, expected["e"], rtol=5e-4)


def test_six_subjects_match_nag_signs_included():
    out = solved(SIX, 2, n=220, iop=NAG["g03ccf"]["data"]["iop"])
    for name in ("fl", "com", "psi"):
        close(getattr(out, name), NAG["g03ccf"]["results"][name], HALF_A_DIGIT)


def test_maxwells_heywood_case_matches_its_table():
    table = PAPERS["gls_data2"]
    out = solved(MAXWELL, 4, n=810)
    assert at_bound(out.psi[7], EPS)
    close(out.psi, table["ml_psi"], 1e-3)
    close(signed_like(out.fl, table["ml_loadings"]), table["ml_loadings"], 1e-3)
    # The paper's statistic is for a psi that stops short of 0.
    close(809 * solved(MAXWELL, 4, iop=iop(eps=4)).stat[0], 18.45, 5e-3)


@corpus_cases()
@pytest.mark.parametrize(("options", "lower"), [(iop(eps=3), 1e-3), ([0] * 5, EPS)])
def test_corpus_ends_at_a_minimum(case, options, lower):
    out = solved(case.s, case.k, n=case.n, iop=options)
    assert oracle.optimality_error(case.s, out.fl, out.psi, lower) < 1e-7
    close(out.stat[0], oracle.ml_discrepancy(case.s, out.fl, out.psi), 1e-9)
    assert (out.e > 0).all() and (np.diff(out.e) <= 0).all()
    if case.ml["single_minimum"]:
        # Below the reference's bound of 1e-3 the criterion can only be lower.
        assert out.stat[0] < case.ml["best"] + 1e-7
        assert out.stat[0] > case.ml["best"] - 1e-7 or out.psi.min() < 1e-3
