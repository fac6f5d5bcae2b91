"""X04CAF and G02BXF against results that NAG has published for other routines' examples."""

import numpy as np
import pytest
from support import NAG_MORE, close

import g03


@pytest.mark.parametrize("case", NAG_MORE["x04caf"], ids=lambda case: case["name"])
def test_x04caf_prints_nags_table(case, capsys):
    a, title = np.array(case["a"]), case["text"].splitlines()[0][1:]
    assert g03.x04caf(case["matrix"], case["diag"], *a.shape, a, len(a), title, 1) == 0
    assert capsys.readouterr().out == case["text"] + "\n"


@pytest.mark.parametrize("case", NAG_MORE["g02bxc"]["cases"])
def test_g02bxf_gives_nags_moments_to_the_printed_digits(case):
    x = np.array(case["x"])
    n, m = x.shape
    (xbar, std), v, r = np.empty((2, m)), np.empty((m, m)), np.empty((m, m))
    assert g03.g02bxf(case["weight"], n, m, x, n, case["wt"], xbar, std, v, m, r, 1) == 0
    close(xbar, case["xbar"], 5e-2)
    close(std, case["std"], 5e-2)
    close(r[np.triu_indices(m, 1)], case["r_upper_by_rows"], 5e-5)
    close(v[np.triu_indices(m)], case["v_upper_by_rows"], 5e-4)
