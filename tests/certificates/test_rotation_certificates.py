"""A rotation that claims success is at a local optimum of its criterion, by plain NumPy.

The criteria are written from their definitions. Their gradients are checked here against their
values, and the Hessian comes from the gradient by a complex step, which is exact to rounding.
"""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag, hadamard
from support import EPS, aligned, close, rotated, trials

from g03._analysis.model.rotation import ROTATIONS, Criterion, Factors, rotate, rotate_like

GEOMIN_DELTA = 0.01
EMPTY_ROW = 1e-7  # the length below which g03.fit does not normalise a row
STEP = 1e-30


def orthogonal(rng, k):
    return np.linalg.qr(rng.normal(size=(k, k)))[0]


def clusters(rng, k):
    p = k * int(rng.integers(2, 5))
    simple = np.eye(k)[np.arange(p) % k] * rng.uniform(0.4, 0.8, (p, 1))
    return (simple + rng.choice([0, 0.02, 0.15]) * rng.normal(size=(p, k))) @ orthogonal(rng, k)


def no_structure(rng, k):
    return rng.normal(size=(k + int(rng.integers(1, 12)), k)) / (2 * np.sqrt(k))


def tied_clusters(rng, k):
    """Equal clusters on their principal axes, where the criterion is often at its worst."""
    phi = np.where(np.eye(k), 1, rng.choice([0, 0.1, 0.5]))
    axes = hadamard(k) / np.sqrt(k) if k in (2, 4) else np.linalg.eigh(phi)[1]
    lengths = np.sqrt(np.diag(axes.T @ phi @ axes))
    return np.repeat(0.7 * axes * lengths, rng.integers(2, 4), axis=0)


def mirrored(rng, k):
    """Unchanged by reversing any factor, so that the gradient is zero at the start."""
    rows = rng.uniform(0.1, 0.5, (2, k)) * (rng.random((2, k)) < 0.8)
    signs = hadamard(8)[:, 1 : k + 1]
    return np.vstack([signs * rows[0], signs * rows[1], np.diag(rng.uniform(0.05, 0.6, k))])


def exchangeable(rng, k):
    """Unchanged by any exchange of factors, so that the gradient is zero in every plane."""
    return np.vstack([np.where(np.eye(k), *rng.uniform(-0.4, 0.4, 2)) for _ in range(3)])


def ring(rng, k):
    """Variables round a circle, on which an orthomax criterion may be flat."""
    p = k + int(rng.integers(2, 10))
    angles = 2 * np.pi * np.outer(np.arange(p), np.arange(1, k + 1) // 2) / p
    waves = np.where(np.arange(k) % 2, np.sin(angles), np.cos(angles))
    return 0.5 * waves * rng.uniform(0.4, 1) ** (np.arange(1, k + 1) // 2)


def twins(rng, k):
    """Two copies of one problem, as sums and differences."""
    half = no_structure(rng, k // 2)
    both = np.kron([[1, 1], [1, -1]], half) / np.sqrt(2)
    return block_diag(both, np.full((3, 1), 0.6)) if k % 2 else both


def near_dependence(rng, k):
    a = clusters(rng, k)
    a[:, -1] = a[:, 0] + 10 ** rng.uniform(-7, -1) * rng.normal(size=len(a))
    return a / np.sqrt(2)


def weak_factors(rng, k):
    return no_structure(rng, k) * np.sort(10 ** rng.uniform(-4, 0, k))[::-1]


def empty_rows(rng, k):
    return np.vstack([clusters(rng, k), np.zeros(k), 1e-12 * rng.normal(size=k)])


def heywood_rows(rng, k):
    a = 0.3 * clusters(rng, k)
    count = int(rng.integers(1, k + 2))
    a[:count] /= np.linalg.norm(a[:count], axis=1, keepdims=True)
    return a


def faint(rng, k):
    return clusters(rng, k) * 10 ** rng.uniform(-6, -1)


KINDS = [clusters, no_structure, tied_clusters, mirrored, exchangeable, ring, twins]
KINDS += [near_dependence, weak_factors, empty_rows, heywood_rows, faint]


def awkward_loadings(seed):
    rng = np.random.default_rng(seed)
    return rng, KINDS[seed % len(KINDS)](rng, int(rng.integers(2, 7)))


# Each criterion gives its value and gradient for a stack of patterns, which may be complex.


def orthomax(gamma):
    def criterion(x):
        squares = x * x
        excess = squares - gamma * squares.mean(axis=-2, keepdims=True)
        return -np.sum(squares * excess, axis=(-2, -1)) / 4, -x * excess

    return criterion


def quartimin(x):
    squares = x * x
    others = squares.sum(axis=-1, keepdims=True) - squares
    return np.sum(squares * others, axis=(-2, -1)) / 4, x * others


def geomin(x):
    padded, k = x * x + GEOMIN_DELTA, x.shape[-1]
    means = np.prod(padded, axis=-1, keepdims=True) ** (1 / k)
    return means.sum(axis=(-2, -1)), 2 / k * means * x / padded


def distance_from(target):
    def criterion(x):
        misfit = (x - np.nan_to_num(target)) * ~np.isnan(target)
        return np.sum(misfit * misfit, axis=(-2, -1)) / 2, misfit

    return criterion


@pytest.mark.parametrize(
    "criterion", [orthomax(1.5), quartimin, geomin, distance_from(np.diag([0.5, np.nan, 0]))]
)
def test_the_gradients_in_this_file_are_those_of_the_criteria(criterion):
    x, change = np.random.default_rng(0).normal(size=(2, 3, 3))
    slope = criterion(x + 1j * STEP * change)[0].imag / STEP
    assert np.sum(criterion(x)[1] * change) == pytest.approx(slope, rel=1e-12)


def derivatives(a, rotation, criterion, oblique):
    """The norm of the gradient and the Hessian, along the constraint on T = R^-T.

    A change in T moves the pattern by up to |R| times as much, and both are scaled to allow for it.
    """
    k, t = len(rotation), np.linalg.inv(rotation).T
    if oblique:
        unit, tangents = np.eye(k), np.linalg.svd(t.T[:, None])[2]
        basis = [np.outer(v, unit[j]) for j in range(k) for v in tangents[j, 1:]]
    else:
        planes = [np.outer(u, v) for u, v in itertools.combinations(np.eye(k), 2)]
        basis = [t @ (plane - plane.T) for plane in planes]
    basis = np.array(basis)

    def projected_gradient(t):
        r = np.linalg.inv(t).swapaxes(-1, -2)
        gradient = -r @ criterion(a @ r)[1].swapaxes(-1, -2) @ a @ r
        normal = t.swapaxes(-1, -2) @ gradient
        normal = normal * np.eye(k) if oblique else (normal + normal.swapaxes(-1, -2)) / 2
        return gradient - t @ normal

    changes = projected_gradient(t + 1j * STEP * basis).imag / STEP
    hessian = np.einsum("aij,bij->ab", basis, changes)
    growth = np.linalg.norm(rotation, 2)
    return np.linalg.norm(projected_gradient(t)) / growth, (hessian + hessian.T) / (2 * growth**2)


def normalised(a, shortest):
    lengths = np.linalg.norm(a, axis=1, keepdims=True)
    return a / np.where(lengths > shortest, lengths, np.inf)


def faults_of(factors, settings):
    """What keeps these factors from being a certified optimum."""
    a = normalised(factors.loadings, EMPTY_ROW) if settings.normalize else factors.loadings
    k, r = a.shape[1], factors.rotation
    gamma = {"quartimax": 0, "varimax": 1, "equamax": k / 2}.get(settings.kind)
    size = np.sum(a * a)
    if settings.kind == "target":
        criterion = distance_from(settings.target)
        size += np.sqrt(size * np.nansum(settings.target**2))
    elif settings.kind == "geomin":
        criterion = geomin
    else:
        criterion = quartimin if gamma is None else orthomax(gamma)
        size *= np.max(a * a)
    gradient, hessian = derivatives(a, r, criterion, oblique=gamma is None)
    curvature, t = np.linalg.eigvalsh(hessian)[0], np.linalg.inv(r).T
    drift = np.abs(t.T @ t - factors.correlations).max() / np.linalg.cond(r)
    checks = {
        f"gradient {gradient / size:.1e}": gradient <= 1e-8 * size,
        f"curvature {curvature / size:.1e}": curvature >= -1e-6 * size,
        f"correlations off by {drift:.1e}": drift <= 1e-11,
    }
    return [fault for fault, holds in checks.items() if not holds]


def target_for(rng, a):
    """A pattern of zeros, now and then with values, which the loadings may or may not suit."""
    p, k = a.shape
    own = np.eye(k, dtype=bool)[np.arange(p) % k]
    return np.where(own, rng.choice([np.nan, np.nan, 0.6]), 0.0)


def settings_for(kind, rng, a):
    target = target_for(rng, a) if kind == "target" else None
    normalize, starts = rng.random() < 0.5, int(rng.choice([1, 1, 3]))
    return Criterion(kind, normalize, starts=starts, target=target)


def has_merged(factors):
    """Whether two factors have all but become one, where a criterion need have no minimum."""
    return np.linalg.cond(factors.correlations) > 1e6


def assert_certified(factors, claims_success, settings, seed):
    if claims_success:
        assert faults_of(factors, settings) == [], seed
    else:
        assert has_merged(factors), seed


def rotated_unless_refused(a, settings):
    try:
        return rotate(a, settings)
    except ValueError as refusal:
        assert settings.kind in str(refusal)
        return None, False


WITH_A_CRITERION = [kind for kind in ROTATIONS if kind != "promax"]


@pytest.mark.parametrize("kind", WITH_A_CRITERION)
def test_a_rotation_ends_at_a_minimum(kind):
    seeds, refusals = range(trials(180, 2400)), 0
    for seed in seeds:
        rng, a = awkward_loadings(seed)
        settings = settings_for(kind, rng, a)
        factors, converged = rotated_unless_refused(a, settings)
        if factors:
            assert_certified(factors, converged, settings, seed)
        else:
            refusals += 1
    assert refusals <= (0.05 * len(seeds) if kind == "target" else 0)


@pytest.mark.parametrize("kind", WITH_A_CRITERION)
def test_a_replicate_ends_at_a_minimum(kind):
    for seed in range(trials(36, 480)):
        rng, a = awkward_loadings(seed)
        settings = settings_for(kind, rng, a)
        k, noise = a.shape[1], 0.1 * a * rng.normal(size=a.shape)
        model = Factors(a, np.eye(k), np.eye(k))  # which starts the first replicate on any saddle
        if seed // len(KINDS) % 2:
            model = rotated_unless_refused(a, settings)[0] or model
        found, is_rotated = rotate_like(
            model, settings, np.array([a, (a + noise) @ orthogonal(rng, k)])
        )
        for *parts, claim in zip(*found, is_rotated, strict=True):
            assert_certified(Factors(*parts), claim, settings, seed)


def test_promax_is_the_regression_of_a_certified_varimax():
    seeds, compared = range(trials(120, 1500)), 0
    for seed in seeds:
        rng, a = awkward_loadings(seed)
        settings = settings_for("varimax", rng, a)
        varimax, _ = rotate(a, settings)
        assert faults_of(varimax, settings) == [], seed
        x = a @ varimax.rotation
        w = np.linalg.lstsq(x, x * np.abs(x / np.abs(x).max(axis=0)) ** 3, rcond=None)[0]
        if (condition := np.linalg.cond(x) * np.linalg.cond(w)) > 1e8:
            continue
        expected = x @ w * np.linalg.norm(np.linalg.inv(w), axis=1)
        promax, converged = rotate(a, replace(settings, kind="promax"))
        pattern = aligned(a @ promax.rotation, expected)
        assert converged, seed
        close(pattern, expected, 1e-13 * condition * np.abs(expected).max())
        compared += 1
    assert compared > 0.8 * len(seeds)


@pytest.mark.parametrize("kind", ["quartimax", "oblimin"])
@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_a_criterion_without_a_scale_has_its_minimum_at_any(kind, scale):
    for seed in range(trials(12, 240)):
        _, a = awkward_loadings(seed)
        factors, converged = rotate(a * scale, Criterion(kind))
        assert_certified(factors._replace(loadings=a), converged, Criterion(kind), seed)


NEVER_SYMMETRIC = (no_structure, weak_factors)


def test_g03baf_at_machine_precision_ends_where_no_plane_can_gain():
    """It stops where NAG's sweeps do. A symmetry can hold those on a saddle of several planes."""
    seeds, successes = range(trials(240, 3600)), 0
    for seed in seeds:
        rng, a = awkward_loadings(seed)
        k, stand = a.shape[1], rng.choice(["S", "U"])
        if rng.random() < 0.1:
            a[:, rng.integers(k)] = 0
        a /= np.abs(a).max()
        gamma, scale = rng.choice([0, 1, k / 2]), rng.choice([1, 1e120 if stand == "U" else 1e-200])
        out = rotated(a * scale, stand=stand, g=gamma, acc=0, maxit=1000)
        assert out.ifail in (0, 3), seed
        if out.ifail:
            continue
        successes += 1
        a = normalised(a, 0) if stand == "S" else a
        size = np.sum(a * a)
        close(out.r.T @ out.r, np.eye(k), 1e-13)
        gradient, hessian = derivatives(a, out.r, orthomax(gamma), oblique=False)
        # A gain is of second order in the gradient, which is thus known to the root of ACC.
        assert gradient <= 10 * np.sqrt(EPS) * size, seed
        is_generic = KINDS[seed % len(KINDS)] in NEVER_SYMMETRIC and a.any(axis=0).all()
        curvatures = np.linalg.eigvalsh(hessian) if is_generic else np.diag(hessian)
        assert curvatures.min() >= -1e-6 * size, seed
    assert successes > 0.95 * len(seeds)
