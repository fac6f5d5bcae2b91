import itertools

import numpy as np
import pytest
from support import NAG, R_RESULTS, aligned, close, rotated

HARMAN = R_RESULTS["harman74_rotations"]
LOADINGS = np.array(NAG["g03baf"]["data"]["fl"])


def criterion(loadings, g):
    return np.sum(loadings**4) - g / len(loadings) * np.sum(np.sum(loadings**2, axis=0) ** 2)


@pytest.mark.parametrize(
    ("name", "stand", "g"),
    [("varimax_raw", "U", 1), ("varimax_kaiser", "s", 1), ("quartimax_raw", "u", 0)],
)
def test_rotations_match_r(name, stand, g):
    expected = HARMAN[name]["loadings"]
    out = rotated(HARMAN["unrotated"], stand=stand, g=g, acc=0)
    close(aligned(out.flr, expected), expected, 1e-6)


@pytest.mark.parametrize("error", [0, 2e-16, -2e-16])
def test_a_start_at_the_minimum_is_left_the_same_way_whatever_its_rounding(error):
    out = rotated([[0.6, 0.6 + error], [0.6, -0.6], [0.5, 0.5], [0.5, -0.5]])
    close(out.r, np.sqrt(0.5) * np.array([[1, -1], [1, 1]]), 1e-15)


@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_scale_does_not_change_a_standardised_rotation(scale):
    close(rotated(LOADINGS * scale, stand="S").r, rotated(LOADINGS, stand="S").r, 1e-10)


def gains_of_sweeps(loadings, g):
    """Each sweep's gain and the criterion after it, with Kaiser's angle in complex form."""
    turned = np.array(loadings)
    while True:
        before = criterion(turned, g)
        for i, j in itertools.combinations(range(turned.shape[1]), 2):
            z = turned[:, i] + 1j * turned[:, j]
            z *= np.exp(-0.25j * np.angle(np.sum(z**4) - g / len(z) * np.sum(z**2) ** 2))
            turned[:, i], turned[:, j] = z.real, z.imag
        yield criterion(turned, g) - before, criterion(turned, g)


@pytest.mark.parametrize("g", [0, 1, 6])
@pytest.mark.parametrize("scale", [1e-3, 0.2, 1, 30])
@pytest.mark.parametrize("acc", [1e-2, 1e-5])
def test_sweeps_end_when_one_gains_acc_times_the_larger_of_1_and_the_criterion(g, scale, acc):
    fl = scale * np.random.default_rng(0).normal(size=(20, 6))
    sweeps = enumerate(gains_of_sweeps(fl, g), 1)
    expected = next(count for count, (gain, value) in sweeps if gain <= acc * max(1, value))
    assert rotated(fl, g=g, acc=acc).iter[0] == expected


def test_a_scale_whose_fourth_power_overflows_or_vanishes_stops_where_a_milder_one_does():
    close(rotated(LOADINGS * 1e150).r, rotated(LOADINGS * 10).r, 1e-12)
    close(rotated(LOADINGS * 1e-150).r, rotated(LOADINGS * 1e-3).r, 1e-12)


@pytest.mark.parametrize("g", [0, 1, 2.5, 40, 1e300, 1.7e308])
@pytest.mark.parametrize("rank", [1, 2, 5])
@pytest.mark.parametrize("seed", range(4))
def test_the_finish_neither_loses_ground_nor_reflects(g, rank, seed):
    rng = np.random.default_rng(seed)
    fl = rng.normal(size=(14, rank)) @ rng.normal(size=(rank, 5)) / 4
    out = rotated(fl, g=g, acc=1e-2, maxit=500)
    assert out.ifail == 0
    close(out.r.T @ out.r, np.eye(5), 1e-14)
    close(np.linalg.det(out.r), 1, 1e-13)
    unfinished = rotated(fl, g=g, acc=0, maxit=out.iter[0])
    before, after = (criterion(each.flr, min(g, 1e100)) for each in (unfinished, out))
    assert after >= before - 1e-12 * abs(before)


def test_zero_rows_stay_zero():
    out = rotated(np.vstack([LOADINGS, np.zeros(3)]), stand="S")
    assert out.ifail == 0
    assert np.isfinite(out.flr).all() and not out.flr[-1].any()
    close(rotated(np.zeros((4, 2)), stand="S").r, np.eye(2), 1e-15)


def test_acc_out_of_range_means_machine_precision():
    sweeps = [rotated(LOADINGS, acc=acc).iter[0] for acc in (2.0**-53, 0, 5, 1e-2)]
    assert sweeps[0] == sweeps[1] == sweeps[2] > sweeps[3]


def test_reaching_maxit_is_ifail_3_with_results():
    out = rotated(LOADINGS, maxit=1)
    assert (out.ifail, out.iter[0]) == (3, 1)
    close(out.flr, LOADINGS @ out.r, 1e-15)
    assert criterion(out.flr, 1) > criterion(LOADINGS, 1)


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"k": 1}, "K >= 2"),
        ({"nvar": 2}, "NVAR >= K"),
        ({"g": -0.1}, "G >= 0"),
        ({"g": np.nan}, "G = nan"),
        ({"acc": -1}, "ACC >= 0"),
        ({"maxit": 0}, "MAXIT >= 1"),
        ({"ldfl": 9}, "LDFL >= NVAR"),
        ({"ldr": 2}, "LDR >= K"),
        ({"stand": "N"}, "STAND = 'S' or 'U'"),
        ({"fl": np.where(LOADINGS == 0.381, np.inf, LOADINGS)}, "FL(2,2) = inf"),
    ],
)
def test_a_broken_constraint_is_ifail_1(changes, says, capsys):
    assert rotated(LOADINGS, ifail=-1, **changes).ifail == 1
    assert says in capsys.readouterr().err
