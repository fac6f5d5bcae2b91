import pickle

import numpy as np
import pytest
from catalogue import DATA, assert_matches_nag, nag
from support import NINE, SIX, close, solved

from g03 import mv


def test_nags_examples_through_each_function():
    fit = mv.factor("C", 211, NINE.tolist(), 9, [1] * 9, 3, nag("g03caf", "iop"))
    assert fit._fields == ("e", "stat", "com", "psi", "res", "fl")
    assert_matches_nag("g03caf", fit._asdict())
    assert_matches_nag("g03baf", mv.rot_orthomax("U", 1, nag("g03baf", "fl"))._asdict())

    e, _, _, psi, _, fl = mv.factor("C", 220, SIX, 6, [1] * 6, 2, [0] * 5)
    assert_matches_nag("g03ccf", {"fs": mv.factor_score("R", "U", fl, psi, e, np.empty((0, 0)))})

    _, flr, r, _ = mv.rot_orthomax("S", 1, nag("g03bdf", "fl"), maxit=200)
    assert_matches_nag("g03bdf", mv.rot_promax("S", flr, r, 3)._asdict())

    x, y = nag("g03bcf", "x"), nag("g03bcf", "y")
    assert_matches_nag("g03bcf", mv.rot_procrustes("C", "S", x, y)._asdict())
    close(x, nag("g03bcf", "x"), 0)


def test_weights_are_used_when_given():
    wt = np.arange(30) % 3
    fit = mv.factor("S", 30, DATA, 6, [1] * 6, 1, [0] * 5, wt=wt)
    close(fit.fl, solved(np.repeat(DATA, wt, axis=0), 1, "S").fl, 1e-9)


def test_an_error_raises_with_its_number_and_prints_nothing(capsys):
    with pytest.raises(mv.NagValueError, match="NFAC = 12") as caught:
        mv.factor("C", 211, NINE, 9, [1] * 9, 12, [0] * 5)
    assert pickle.loads(pickle.dumps(caught.value)).errno == 1
    assert capsys.readouterr() == ("", "")
    with pytest.raises(mv.NagValueError, match="y must have shape"):
        mv.rot_procrustes("N", "U", NINE, SIX)


def test_usable_results_come_with_a_warning():
    with pytest.warns(mv.NagAlgorithmicWarning) as caught:
        fit = mv.factor("C", 211, NINE, 9, [1] * 9, 3, [1, 0, 1, 5, 5])
        mv.rot_orthomax("U", 1, fit.fl, maxit=1)
    assert [warning.message.errno for warning in caught] == [6, 3]
    assert caught[0].message.return_data is fit
    assert caught[0].filename == __file__
