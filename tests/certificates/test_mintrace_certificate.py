"""Every success of minimum trace is feasible, and as high as a dual point found here allows.

The problem is to maximise sum(w d) with C - diag(d) semidefinite, and perhaps d >= 0. Any
semidefinite X with the diagonal w, or at least w if d >= 0, bounds that by tr(C X).
"""

import awkward
import numpy as np
import pytest
from support import EPS, trials

import g03

ACCURACY = 1e-9
# How close to the optimum the dual point below is taken, as a share of the trace.
DUAL_ERROR = 1e-8


def longest_step(a, step):
    """Up to 1, and 90% of the way to where `a` stops being definite."""
    root = np.linalg.inv(np.linalg.cholesky(a))
    return 0.9 / max(-np.linalg.eigvalsh(root @ step @ root.T)[0], 0.9)


def upper_bound(c, w, constrained):
    """tr(C X) at the end of a central path. X is made feasible, so the path need not be right.

    With d >= 0, the basis is one where C is I, and Z = C - diag(d) has diag(d) as a second block.
    """
    p = len(c)
    if constrained:
        basis = np.linalg.inv(np.linalg.cholesky(c))
        cost, columns = np.diag(np.repeat([1.0, 0.0], p)), np.vstack([basis, np.eye(p)])
        signs, d = np.kron(np.diag([1, -1]), np.ones((p, p))), 0.5 / p / np.sum(basis**2, axis=0)
    else:
        cost, columns, signs, d = c, np.eye(p), np.ones((p, p)), -1 / w
    basis = columns[:p]

    def embedded(d):
        return signs * ((columns * d) @ columns.T)

    x = np.linalg.inv(cost - embedded(d))
    for _ in range(100):
        z, own = cost - embedded(d), basis.T @ x[:p, :p] @ basis
        shortfall = w / np.diag(own)
        stretch = shortfall.max() if constrained else np.sqrt(np.outer(shortfall, shortfall))
        bound = np.sum(cost * x * stretch)
        if bound - w @ d < DUAL_ERROR:
            break
        inverse, mu = np.linalg.inv(z), 0.2 * np.sum(z * x) / len(z)
        system = own * (basis.T @ inverse[:p, :p] @ basis)
        if constrained:
            system += np.diag(np.diag(x)[p:] / d)
        barrier = np.sum(columns * ((signs * inverse) @ columns), axis=0)
        d_step = np.linalg.solve(system, w - mu * barrier)
        x_step = mu * inverse - x + inverse @ embedded(d_step) @ x
        x_step = (x_step + x_step.T) / 2
        x = x + longest_step(x, x_step) * x_step
        d = d + longest_step(z, -embedded(d_step)) * d_step
    return bound


def draw(kind, seed, least=2):
    """Every other matrix has standard deviations that differ, by up to 10,000 times."""
    rng = np.random.default_rng(seed)
    c = kind(rng, int(rng.integers(least, 15)))
    return c, 10 ** (seed % 2 * rng.choice([0.5, 2]) * rng.uniform(-1, 1, len(c)))


def assert_feasible(c, d, constrained, seed):
    values = np.linalg.eigvalsh(c - np.diag(d))
    assert values[0] > -100 * len(c) * EPS * max(values[-1], 1), seed
    assert not constrained or d.min() >= 0, seed


@pytest.mark.filterwarnings("ignore::g03.ConvergenceWarning")
@pytest.mark.parametrize("constrained", [True, False])
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_the_errors_are_feasible_and_their_sum_is_the_greatest(kind, constrained):
    for seed in range(trials(10, 130)):
        c, sd = draw(kind, seed)
        bound = g03.glb(c * np.outer(sd, sd), constrained, seed=seed)
        d, w = bound.error_variances / sd**2, sd**2 / np.sum(sd**2)
        assert_feasible(c, d, constrained, seed)
        # With d >= 0, X can be as large as C^-1, and it magnifies the rounding of C's elements.
        rounding = EPS / np.linalg.eigvalsh(c)[0] if constrained else 0
        assert bound.converged or rounding > ACCURACY, seed
        assert upper_bound(c, w, constrained) - w @ d < ACCURACY + DUAL_ERROR + rounding, seed


def with_a_sum(rng, p):
    """The first variable is exactly the sum of the next two."""
    x = awkward.observations(rng, p, 3 * p)
    x[:, 0] = x[:, 1] + x[:, 2]
    return np.corrcoef(x.T)


@pytest.mark.parametrize("constrained", [True, False])
def test_a_singular_matrix_gets_the_greatest_sum(constrained):
    """If d >= 0, then v'(C - diag(d)) v >= 0 puts d at 0 wherever a null vector v is not."""
    for seed in range(trials(10, 130)):
        c, sd = draw(with_a_sum, seed, least=4)
        bound = g03.glb(c * np.outer(sd, sd), constrained)
        d, w = bound.error_variances / sd**2, sd**2 / np.sum(sd**2)
        assert bound.converged, seed
        assert_feasible(c, d, constrained, seed)
        if constrained:
            given = c[3:, 3:] - c[3:, 1:3] @ np.linalg.solve(c[1:3, 1:3], c[1:3, 3:])
            greatest = upper_bound(given, w[3:], constrained)
        else:
            greatest = upper_bound(c, w, constrained)
        assert greatest - w @ d < ACCURACY + DUAL_ERROR, seed
