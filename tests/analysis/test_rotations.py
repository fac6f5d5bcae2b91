import numpy as np
import pytest
from support import R_RESULTS, aligned, close, synthetic_data

import g03

HARMAN = R_RESULTS["harman74_rotations"]
ROTATIONS = ["varimax", "quartimax", "equamax", "promax", "oblimin", "geomin"]


def refitted(loadings, **options):
    """A fit to the matrix that these loadings imply."""
    loadings = np.asarray(loadings)
    s = np.where(np.eye(len(loadings)), 1, loadings @ loadings.T)
    return g03.fit(cov=s, n_obs=145, n_factors=loadings.shape[1], **options)


@pytest.mark.parametrize("name", [name for name in HARMAN if "_" in name])
def test_rotations_match_gparotation(name):
    expected = HARMAN[name]
    model = refitted(HARMAN["unrotated"], rotation=name.split("_")[0], normalize="kaiser" in name)
    loadings = aligned(model.loadings, expected["loadings"])
    close(loadings, expected["loadings"], 1e-5)
    matching = np.linalg.lstsq(model.loadings, loadings, rcond=None)[0]
    close(matching.T @ model.factor_correlations @ matching, expected["phi"], 1e-5)


def test_promax_matches_factanal():
    model = refitted(HARMAN["unrotated"], rotation="promax", normalize=True)
    # R 4.2.2: promax(varimax(unrotated, eps = 1e-14)$loadings), first two rows, sorted by size.
    close(
        np.sort(np.abs(model.loadings[:2])),
        [[0.020371, 0.043021, 0.088846, 0.832305], [0.015033, 0.029131, 0.068244, 0.526045]],
        1e-5,
    )


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("rotation", ROTATIONS)
@pytest.mark.parametrize("method", ["ml", "minres"])
def test_loadings_correlations_and_scores_share_one_order_and_sign(rotation, normalize, method):
    x = synthetic_data(12, 3, n=500, seed=4) * np.resize([1, -1, -1, 1, -1], 12)
    model = g03.fit(x, 3, method, rotation, normalize=normalize)
    common, s = model.unrotated_loadings, np.corrcoef(x.T)
    close(model.loadings @ model.factor_correlations @ model.loadings.T, common @ common.T, 1e-10)
    close(np.diag(model.factor_correlations), 1, 1e-15)
    assert (np.diff(model.variance_explained) <= 0).all() and (model.loadings.sum(axis=0) > 0).all()
    close(
        model.scores(x),
        (x - x.mean(0)) / x.std(0, ddof=1) @ np.linalg.solve(s, model.structure),
        1e-7,
    )
    close(model.score_coefficients("bartlett").T @ model.loadings, np.eye(3), 1e-10)


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("rotation", ROTATIONS)
def test_a_saddle_and_an_empty_row_do_not_stop_the_rotation(rotation, normalize):
    # The canonical form of two mirrored clusters lies midway between the two best rotations.
    turn = 0.1 if rotation in ("oblimin", "geomin") else 1e-3
    simple = np.vstack([np.kron(np.eye(2), np.full((4, 1), 0.7)), [0, 0]])
    model = refitted(
        simple @ np.linalg.cholesky([[1, turn], [turn, 1]]), rotation=rotation, normalize=normalize
    )
    close(np.abs(model.unrotated_loadings[0]), 0.5, 0.04)
    close(aligned(model.loadings, simple), simple, 0.005)


def test_a_fit_to_a_matrix_scores_with_given_or_own_means():
    x = synthetic_data(8, 2, n=100) * 3 + 5
    expected, model = g03.fit(x, 2).scores(x), g03.fit(cov=np.cov(x.T), n_obs=100, n_factors=2)
    close(model.scores(x), expected, 1e-8)
    close(model.scores(x[0], mean=x.mean(axis=0)), expected[:1], 1e-8)
    with pytest.raises(ValueError, match="mean="):
        model.scores(x[0])


@pytest.mark.parametrize("rotation", ["varimax", "promax", "oblimin", "geomin"])
def test_ties_in_sign_and_order_go_by_the_first_largest_loading(rotation):
    """Equal factors, each with half of its items reversed."""
    for k in (2, 3, 4):
        for size in (0.55, 0.6, 0.7, 0.85):
            keys = np.kron(np.eye(k), [[size], [size], [-size], [-size]])
            close(refitted(keys, rotation=rotation).loadings, keys, 1e-5)


def test_a_lone_factor_that_is_balanced_keeps_the_sign_of_g03caf():
    for size in np.linspace(0.4, 0.85, 10):
        keys = np.array([[size], [0.3], [-size], [0.2], [-0.3], [-0.2]])
        close(refitted(keys).loadings, keys, 1e-5)
