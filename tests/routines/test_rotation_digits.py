"""The rotations and G03AAF print no rounding error for a zero, and lose no small value to that."""

import numpy as np
import pytest
from catalogue import component_arguments, print_arguments, procrustes_arguments, promax_arguments
from scipy.linalg import block_diag, hadamard
from support import NINE, corpus_cases, invoke, kernel_sets, rotated, solved, using_kernels

import g03

TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])
SIMPLE = block_diag([[0.9], [0.7], [-0.3]], [[0.9], [0.7], [-0.3]])


def assert_zeros_are_plain(actual, expected):
    """The zeros are exact and positive, and nothing else is zero."""
    np.testing.assert_array_equal(actual != 0, np.asarray(expected) != 0)
    assert not np.signbit(actual[np.asarray(expected) == 0]).any()


@pytest.mark.parametrize("stand", "SU")
def test_a_perfect_structure_has_plain_zeros(stand):
    fl = SIMPLE @ np.array([[0.96, 0.28], [-0.28, 0.96]])
    assert_zeros_are_plain(rotated(fl, stand=stand).flr, SIMPLE)
    promax = invoke(g03.g03bdf, promax_arguments(fl, stand))
    assert_zeros_are_plain(promax.fp, SIMPLE)
    assert_zeros_are_plain(promax.fs, SIMPLE)
    assert_zeros_are_plain(promax.phi, np.eye(2))


@pytest.mark.parametrize("stand", "NCM")
def test_an_exact_match_has_plain_zeros(stand):
    y = block_diag(SIMPLE, [[0.5], [0.2]])
    turn = block_diag(TURN, 1)
    out = invoke(g03.g03bcf, procrustes_arguments(y @ turn.T, y, stand=stand))
    assert_zeros_are_plain(out.r, turn)
    assert_zeros_are_plain(out.yhat, y)
    assert not out.res.any() and np.abs(out.r).max() <= 1


def test_uncorrelated_blocks_and_a_row_at_the_mean_have_plain_zeros():
    design = np.vstack([hadamard(8)[:, 1:5], np.zeros(4)]) * [0.9, 0.7, 0.3, 0.1]
    turn = block_diag(TURN, TURN)
    out = invoke(g03.g03aaf, component_arguments(design @ turn.T + 0.1))
    assert_zeros_are_plain(out.p, turn)
    assert_zeros_are_plain(out.v, design)


@pytest.mark.parametrize("small", [-1e-6, -1e-11, -1e-30])
def test_a_small_loading_that_is_negative_stays_so(small):
    """The rows are in mirrored pairs, so the rotation is the identity."""
    fl = np.array([[0.8, small], [0.8, -small], [small, 0.7], [-small, 0.7]])
    np.testing.assert_allclose(rotated(fl).flr, fl, rtol=1e-12)


@pytest.mark.parametrize("ratio", [1e7, 1e12, 1e13])
def test_a_column_on_a_far_smaller_scale_is_not_taken_for_noise(ratio):
    rng = np.random.default_rng(0)
    y = rng.normal(size=(8, 2)) * [ratio, 1]
    x = y + rng.normal(size=(8, 2)) * [0, 0.05]
    match = invoke(g03.g03bcf, procrustes_arguments(x, y, stand="N", pscale="U"))
    np.testing.assert_allclose(match.res, np.linalg.norm(y - match.yhat, axis=1), rtol=1e-12)
    # A tiny turn can take from the misfit only its part along the large column.
    along, misfit = x[:, 0] / np.linalg.norm(x[:, 0]), y[:, 1] - x[:, 1]
    left = misfit - along * (along @ misfit)
    assert np.linalg.norm(y[:, 1] - match.yhat[:, 1]) > 0.999 * np.linalg.norm(left)

    data = rng.normal(size=(30, 3)) @ (np.eye(3) + 0.5) * [ratio, 1, 1]
    out = invoke(g03.g03aaf, component_arguments(data))
    assert out.ifail == 0
    np.testing.assert_allclose(out.v, (data - data.mean(axis=0)) @ out.p, rtol=1e-9, atol=1e-9)

    fl = (0.7 * np.repeat(np.eye(2), 3, axis=0) + 0.15 * rng.random((6, 2))) * [1, 1 / ratio]
    promax = invoke(g03.g03bdf, promax_arguments(fl, "U", x=fl, ro=np.eye(2)))
    assert promax.ifail == 0 and promax.fp.all()


def results_for(fl, data):
    for stand in "SU":
        varimax = rotated(fl, stand=stand)
        yield from (varimax.flr, varimax.r)
        promax = invoke(g03.g03bdf, promax_arguments(fl, stand))
        if promax.ifail == 0:
            yield from (promax.fp, promax.r, promax.phi, promax.fs)
    for target in (fl[:, ::-1], np.eye(fl.shape[1])[np.abs(fl).argmax(axis=1)]):
        match = invoke(g03.g03bcf, procrustes_arguments(fl, target))
        if match.ifail == 0:
            yield from (match.yhat, match.r, match.res[:, None])
    components = invoke(g03.g03aaf, component_arguments(data, "C"))
    yield from (components.e, components.p, components.v)


def assert_same_bytes_from_all_kernels(s, k, capsys):
    fl, root = solved(s, k).fl, np.linalg.cholesky(s).T
    data = np.vstack([root, -root, 0 * root[:3]])
    data = np.column_stack([data, data[:, 0] + data[:, 1], data[:, 2]])
    texts = set()
    for name in kernel_sets():
        with using_kernels(name):
            for result in results_for(fl, data):
                g03.x04caf(**print_arguments(result))
        texts.add(capsys.readouterr().out)
    assert len(texts) == 1


def test_every_set_of_kernels_prints_the_same_for_the_nine_tests(capsys):
    assert_same_bytes_from_all_kernels(NINE, 3, capsys)


@corpus_cases()
def test_every_set_of_kernels_prints_the_same_for_the_corpus(case, capsys):
    assert_same_bytes_from_all_kernels(case.s, max(case.k, 2), capsys)
