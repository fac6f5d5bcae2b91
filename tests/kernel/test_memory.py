"""What the kernel allocates, watched through its allocator."""

import tracemalloc

import numpy as np
import pytest
from catalogue import VALID
from support import RATINGS, arguments, synthetic, synthetic_data, trials, watched

import g03


def heywood_data(p):
    x = synthetic_data(p, 2)
    x[:, 0] = x[:, 2::2].mean(axis=1) + 1e-4 * x[:, 0]
    return np.asfortranarray(x)


@pytest.mark.parametrize("x", [np.asfortranarray(synthetic_data(300, 2, 9000)), heywood_data(300)])
def test_memory_stays_within_eight_matrices_and_x_is_not_copied(x, definite_routine):
    given = arguments(x, 2, "D", iop=[1, 0, 40, 6, 15])
    tracemalloc.start()
    with watched() as ledger:
        assert definite_routine(**given) in (0, 6)
    in_python = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ledger.peak < 8 * 8 * 300**2
    assert in_python < x.nbytes / 10


CALLS = VALID | {
    "g03caf by QR": (g03.g03caf, lambda: arguments(heywood_data(6), 2, "D")),
    "g03caf, large": (g03.g03caf, lambda: arguments(synthetic(52, 1), 1)),
}
del CALLS["x04caf"]  # which allocates nothing


@pytest.mark.parametrize("name", CALLS)
def test_each_allocation_may_fail_and_nothing_leaks(name):
    routine, valid = CALLS[name]
    given = valid()
    with watched() as whole:
        assert routine(**given) == 0
    assert whole.requests > 0 and not whole.live
    for failing in range(1, whole.requests + 1):
        with watched(failing) as ledger:
            assert routine(**given) == -999
        assert not ledger.live


SMALL = synthetic_data(6, 2, n=40)
SHORT_FORMS = {
    "search": lambda: g03.fit(SMALL, 1, starts=5).uniqueness_se,
    "oblimin": lambda: g03.fit(SMALL, 2, "minres", "oblimin", 0.3, 1, rotation_starts=1),
    "promax": lambda: g03.fit(g03.Moments(SMALL).update(SMALL), 2, "gls", "promax", starts=1),
    "errors": lambda: g03.fit(SMALL, 2, "ml", "promax", 0.3, 1, rotation_starts=1).loadings_se,
    "wide": lambda: g03.fit(SMALL[:4], 1, lower=0.5, starts=1),
    "many": lambda: g03.fit_many([np.cov(SMALL.T)] * 2, 1, workers=1),
    "polychoric": lambda: g03.polychoric(RATINGS[:, :3]),
    "fiml": lambda: g03.fit(RATINGS[:, :3], 1, starts=1, missing="fiml").scores(RATINGS[:9, :3]),
    "singular": lambda: g03.glb([[1, 1, 1], [1, 1, 1], [1, 1, 2]]),
    "items": lambda: [(bound := g03.glb(np.cov(SMALL.T[:3]))).notes, bound.probably_reversed],
    "map": lambda: [g03.map_test(SMALL), g03.map_test(SMALL[:6])],
}


@pytest.mark.parametrize("name", SHORT_FORMS)
def test_the_short_forms_raise_memory_error_and_nothing_leaks(name):
    with watched() as whole:
        SHORT_FORMS[name]()
    assert whole.requests > 0
    step = 1 + whole.requests // trials(60, 400)  # some make thousands
    for failing in range(1, whole.requests + 1, step):
        with watched(failing) as ledger, pytest.raises(MemoryError):
            SHORT_FORMS[name]()
        assert not ledger.live
