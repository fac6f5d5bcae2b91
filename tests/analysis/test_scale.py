"""Tall data, wide data, many fits, and stopping a long call."""

import pickle
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import oracle
import pandas as pd
import pytest
from scipy import stats
from support import NINE, aligned, changed, close, run, synthetic, synthetic_data, watched

import g03
from g03._cli import main

X = synthetic_data(8, 2, n=3000) * np.logspace(-3, 4, 8)
WEIGHTS = np.arange(3000) % 4
EXPECTED = g03.fit(X, 2)


def peak_bytes(work):
    tracemalloc.start()
    with watched() as kernel:
        result = work()
    python = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, kernel.peak + python


def test_moments_merge_in_any_order_and_survive_pickling():
    shifted = X + 1e3 * (np.arange(3000) > 1000)[:, None]
    parts = [
        g03.Moments(shifted[i], WEIGHTS[i]) for i in np.split(np.arange(3000), [1, 2, 700, 700])
    ]
    total = g03.Moments()
    for part in reversed(parts):
        total.merge(pickle.loads(pickle.dumps(part)))
    for moments in (total, sum(parts, g03.Moments()), g03.Moments().update(shifted, WEIGHTS)):
        assert (moments.n_obs, moments.n_rows) == (WEIGHTS.sum(), 3000)
        np.testing.assert_allclose(moments.cov, np.cov(shifted.T, fweights=WEIGHTS), rtol=1e-11)
        np.testing.assert_allclose(moments.mean, np.average(shifted, 0, WEIGHTS), rtol=1e-12)


def test_moments_lose_nothing_to_a_large_mean():
    x = np.round(synthetic_data(5, 1, n=900) * 1024) / 1024
    close((g03.Moments(x[:300] + 1e9) + g03.Moments(x[300:] + 1e9)).cov, np.cov(x.T), 1e-13)


def test_pairwise_moments_merge():
    frame = pd.DataFrame(X).mask(np.random.default_rng(0).random(X.shape) < 0.2)
    frame.iloc[:500, 3] = np.nan
    moments = g03.Moments(frame[:500], missing="pairwise").update(frame[500:])
    close(moments.corr, frame.corr(), 1e-12)
    np.testing.assert_allclose(moments.mean, frame.mean(), rtol=1e-9)


@pytest.mark.parametrize(
    ("bad", "says"),
    [
        (changed(X, (2999, 1), np.nan), "missing values"),
        (changed(X, (9, 1), np.inf), "infinite values in x2"),
        (X[:, :7], "columns must stay the same"),
    ],
)
def test_a_refused_chunk_changes_nothing(bad, says):
    moments = g03.Moments(X)
    with pytest.raises(ValueError, match=says):
        moments.update(bad)
    model = g03.fit(moments, 2)
    close(model.scores(X), EXPECTED.scores(X), 1e-8)
    assert model.n_obs == 3000


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(("dtype", "most"), [("float64", 5e5), ("float32", 1.5e7)])
def test_a_mapped_file_is_not_copied(order, dtype, most, tmp_path):
    x = np.lib.format.open_memmap(tmp_path / "x.npy", "w+", dtype, (600_000, 8), order == "F")
    x[:] = np.tile(X, (200, 1))
    g03.fit(x, 2, starts=1)  # a first call also loads what it needs
    model, peak = peak_bytes(lambda: g03.fit(np.load(tmp_path / "x.npy", "r"), 2, starts=1))
    close(model.loadings, EXPECTED.loadings, 1e-6)
    assert peak < most < x.nbytes


def test_the_command_streams_its_file(tmp_path, capsys, monkeypatch):
    for limit in (
        "_data.screen.SEEN_WHOLE",
        "_files.delimited._FIRST_CELLS",
        "_files.scanner._BATCH_CELLS",
    ):
        monkeypatch.setattr(f"g03.{limit}", 2000)
    peaks = []
    for copies in (1, 5):
        np.savetxt(tmp_path / "x.csv", np.tile(X, (copies, 1)), "%.7g", ",")
        status, peak = peak_bytes(lambda: main(["fit", str(tmp_path / "x.csv"), "-k", "2"]))
        assert status == 0 and f"{3000 * copies} observations" in (out := capsys.readouterr().out)
        assert f"Objective {EXPECTED.objective:.6f}" in out
        peaks.append(peak)
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.long
@pytest.mark.filterwarnings("ignore")
def test_dask_collections_reduce_on_a_cluster_of_two_processes():
    import dask.array
    import dask.dataframe
    from distributed import Client, LocalCluster

    frame = pd.DataFrame(changed(X, (5, 2), np.nan), columns=list("abcdefgh")).assign(w=WEIGHTS)
    loopback = dict(
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        array = dask.array.from_array(X, chunks=(250, 3))
        close(g03.fit(array, 2).scores(X), EXPECTED.scores(X), 1e-8)
        weighted = g03.fit(array.rechunk((250, 8)), 2, weights=WEIGHTS)
        close(weighted.loadings, g03.fit(X, 2, weights=WEIGHTS).loadings, 1e-8)

        parts = dask.dataframe.from_pandas(frame, npartitions=11)
        with pytest.raises(ValueError, match="c: 1"):
            g03.fit(parts, 2, weights="w")
        model = g03.fit(parts, 2, weights="w", missing="listwise")
        assert model.variables == list("abcdefgh")
        close(model.loadings, g03.fit(frame, 2, weights="w", missing="listwise").loadings, 1e-8)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 20


@pytest.mark.parametrize(("n", "p", "k"), [(5, 9, 1), (12, 12, 2), (40, 300, 3), (40, 300, 6)])
def test_wide_data_meet_the_optimality_conditions(n, p, k):
    x = synthetic_data(p, min(k, 3), n=n) * 3 + 10
    model = g03.fit(x, k)
    assert model.converged and np.isnan([model.chi2, model.p_value, model.rmsea]).all()
    assert (
        oracle.optimality_error(np.corrcoef(x.T), model.loadings, model.uniquenesses, 0.005) < 1e-5
    )
    sigma = oracle.implied(model.loadings, model.uniquenesses) * np.outer(x.std(0), x.std(0))
    close(model.log_likelihood, stats.multivariate_normal(x.mean(0), sigma).logpdf(x).sum(), 1e-6)
    assert "Log-likelihood" in model.summary()
    assert run(x, k, "D").ifail == 1


def test_wide_data_never_form_a_square_matrix():
    x = synthetic_data(3000, 2, n=30)

    def analysis():
        model = g03.fit(x, 2, rotation="varimax")
        return model.summary(), model.scores(x), g03.parallel_analysis(x, n_simulations=5)

    (_, scores, parallel), peak = peak_bytes(analysis)
    assert peak < 3000**2  # not even one of bytes
    assert scores.shape == (30, 2) and parallel.n_factors == 2


def test_wide_data_take_weights_and_name_a_constant():
    x, counts = synthetic_data(60, 2, n=20), np.arange(20) % 3
    close(
        g03.fit(x, 2, weights=counts).loadings, g03.fit(np.repeat(x, counts, 0), 2).loadings, 1e-6
    )
    with pytest.raises(ValueError, match="no variance in x41"):
        g03.fit(changed(x, (slice(None), 40), 2), 2)


@pytest.mark.parametrize("method", ["ml", "gls", "minres"])
def test_many_fits_are_the_single_fits_on_any_number_of_threads(method):
    stack = np.array([synthetic(12, 2, seed=seed) for seed in range(40)])
    one, three = (g03.fit_many(stack, 2, 60, method=method, workers=count) for count in (1, 3))
    close(three.loadings, one.loadings, 0)
    for i in (0, 17, 39):
        model = g03.fit(cov=stack[i], n_obs=60, n_factors=2, method=method, starts=1)
        close(one.loadings[i], model.loadings, 1e-9)
        close([one.chi2[i], one.df], [model.chi2, model.df], 1e-9)


def test_one_bad_matrix_does_not_lose_the_others():
    with pytest.warns(g03.ConvergenceWarning, match="3 of 5"):
        fits = g03.fit_many([NINE, np.ones((9, 9)), np.triu(NINE), NINE * np.nan, NINE], 3)
    assert fits.converged.tolist() == [True, False, False, False, True]
    assert (
        "singular" in fits.errors[1]
        and "symmetric" in fits.errors[2]
        and "finite" in fits.errors[3]
    )
    assert np.isnan(fits.loadings[1:4]).all()


def test_the_bootstrap_finds_the_sampling_error_of_rotated_loadings():
    model = g03.fit(X, 2, rotation="oblimin")
    rng, root, draws = np.random.default_rng(5), np.linalg.cholesky(np.corrcoef(X.T)), []
    for _ in range(400):
        x = rng.normal(size=X.shape) @ root.T
        again = g03.fit(x, 2, rotation="oblimin", starts=1, rotation_starts=2)
        draws.append(aligned(again.loadings, model.loadings))
    for data in X, None:
        intervals = g03.bootstrap(model, data, 400)
        np.testing.assert_allclose(intervals.standard_errors, np.std(draws, axis=0), rtol=0.2)
        assert ((intervals.lower < model.loadings) & (model.loadings < intervals.upper)).all()


def test_the_bootstrap_refuses_other_data():
    with pytest.raises(ValueError, match="fitted to"):
        g03.bootstrap(EXPECTED, X[:100])


ENDLESS = """
import sys, numpy as np, g03
s = np.corrcoef(np.random.default_rng(0).normal(size=(30, 99)))
print("ready", flush=True)
try:
    {}
except KeyboardInterrupt:
    print(g03.fit(cov=s, n_obs=99, n_factors=1, starts=1).converged)
"""


@pytest.mark.parametrize(
    "call",
    [
        "g03.fit(cov=s, n_obs=99, n_factors=5, starts=10**9)",
        "g03.fit(cov=np.kron(np.eye(2), s), n_obs=99, n_factors=5, starts=10**9)",
        "g03.fit_many([s] * 9, 5, starts=10**9, workers=2)",
    ],
)
def test_ctrl_c_stops_a_call_that_would_not_end(call):
    def default_handler():  # a shell's background job starts with SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [sys.executable, "-c", ENDLESS.format(call)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, preexec_fn=default_handler
    ) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "True\n"
        finally:
            child.kill()


def test_replicates_start_where_a_model_with_a_given_start_ended():
    x = synthetic_data(12, 3, n=2000, seed=1)
    starts = np.random.default_rng(0).uniform(0.05, 0.95, (20, 12))
    standard = g03.fit(x, 1, starts=1).uniquenesses
    models = [g03.fit(x, 1, start=start) for start in starts]
    model = max(models, key=lambda model: np.abs(model.uniquenesses - standard).max())
    assert np.abs(model.uniquenesses - standard).max() > 0.2
    middle = np.median(g03.bootstrap(model, x, 30).replicates, axis=0)
    close(middle, model.loadings, 0.1)


def test_a_bootstrap_misses_the_weights_of_its_model():
    model = g03.fit(X, 2, weights=np.full(len(X), 3))
    with pytest.raises(ValueError, match="It had weights"):
        g03.bootstrap(model, X, 5)
    with pytest.warns(g03.DataWarning, match="had weights"):
        g03.bootstrap(model, n_replicates=5)
    assert g03.bootstrap(model, np.repeat(X, 3, axis=0), 5).n_failed == 0
