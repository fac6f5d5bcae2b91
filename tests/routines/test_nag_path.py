"""G03CAF's iterates against NAG's published runs, and the choice between its two routes."""

import json
import re
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from hooks import ffi, probe
from support import (
    CORPUS,
    DATA,
    EPS,
    MAXWELL,
    NAG,
    NAG_MORE,
    NINE,
    ROOT,
    SIX,
    assert_same_results,
    close,
    iop,
    needs_corpus,
    run,
    solved,
    synthetic,
)

import g03

# The corpus by a prototype of the method, written apart from the kernel.
PATHS = json.loads((ROOT.parent / "shared/reference/nag_path.json").read_text()) if CORPUS else {}


def monitored(text):
    return [
        SimpleNamespace(
            counts=tuple(map(int, re.findall(r"= (\d+)\b(?!\.)", block))),
            criterion=float(re.search(r"Criterion = +(\S+)", block)[1]),
            com=[float(value) for value in re.findall(r"(?m)^ +\d+ +(\d\.\d+)", block)],
        )
        for block in text.split("Iterations performed")[1:]
    ]


def test_the_six_subjects_print_nags_five_blocks_and_no_more(capsys):
    solved(SIX, 2, iop=iop(iprint=1, acc=3, eps=5))
    published = (DATA / "g03cac_monitor.r").read_text()
    assert capsys.readouterr().out == published[published.index("\nIterations performed") :]


def test_the_nine_tests_shorten_their_first_step_as_nag_does(capsys):
    solved(NINE, 3, iop=iop(iprint=1, acc=2, eps=5))
    start, first, *_ = monitored(capsys.readouterr().out)
    assert {"criterion": start.criterion, "com": start.com} == NAG["g03caf"]["newton_trace"][0]
    published = NAG_MORE["g03caf_iteration_1"]
    assert first.counts == (1, published["function_evaluations"])
    assert (first.criterion, first.com[:8]) == (published["criterion"], published["com_first_8"])


def minimised(function, start, lower, upper, accuracy=1e-7, longest_step=1e5):
    """Gill and Murray's method alone. `function` gives a value, a gradient and a Hessian."""
    n = len(start)

    @ffi.callback("double (*)(double *, double *, double *)")
    def evaluate(x, gradient, hessian):
        value, slope, curvature = function(np.array(list(x[0:n])))
        gradient[0:n], hessian[0 : n * n] = list(slope), list(np.ravel(curvature))
        return value

    lower, upper, x = (ffi.new("double[]", list(values)) for values in (lower, upper, start))
    fields = n, evaluate, lower, upper, accuracy, longest_step, 500, x
    probe("gill_murray", problem := ffi.new("g03_probe_problem *", fields))
    return np.array(list(x)), problem.iterations


def powell(x):
    forms = np.array([[1, 10, 0, 0], [0, 0, 1, -1], [0, 1, -2, 0], [1, 0, 0, -1]])
    weights, powers, y = np.array([1, 5, 1, 10]), np.array([2, 2, 4, 4]), forms @ x
    curvatures = weights * powers * (powers - 1) * y ** (powers - 2)
    gradient = forms.T @ (weights * powers * y ** (powers - 1))
    return weights @ y**powers, gradient, forms.T * curvatures @ forms


def test_the_method_alone_gives_the_example_of_e04lbf():
    case = NAG_MORE["e04lbf"]
    lower = [-np.inf if bound is None else bound for bound in case["lower"]]
    upper = [np.inf if bound is None else bound for bound in case["upper"]]
    x, iterations = minimised(powell, case["start"], lower, upper, case["acc"], case["step_max"])
    value, gradient, _ = powell(x)
    assert iterations == case["iterations"]
    for found, published in zip(
        [value, *x, *gradient], [case["value"], *case["x"], *case["gradient"]], strict=True
    ):
        assert float(f"{found:.4e}") == published


def test_the_method_leaves_a_saddle_that_a_definite_hessian_leads_to():
    def valley(x):
        a, b = x
        gradient = [a + b * b, (2 * a - 1) * b + 4 * b**3]
        hessian = np.array([[1, 2 * b], [2 * b, 2 * a - 1 + 12 * b * b]])
        return a * a / 2 + (a - 0.5) * b * b + b**4, gradient, hessian

    close(np.abs(minimised(valley, [1, 0], [-5, -5], [5, 5])[0]), [0.5, 0.5**0.5], 1e-7)


def test_the_method_leaves_a_saddle_that_it_starts_on():
    def wells(x):
        a, b = x
        return a * a + (b * b - 1) ** 2, [2 * a, 4 * b * (b * b - 1)], np.diag([2, 12 * b * b - 4])

    close(np.abs(minimised(wells, [0, 0], [-5, -5], [5, 5])[0]), [0, 1], 1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_the_method_meets_the_optimality_conditions_of_an_indefinite_quadratic(seed):
    rng = np.random.default_rng(seed)
    h, b = rng.normal(size=(6, 6)), rng.normal(size=6)
    h += h.T + 2 * np.eye(6)
    x, _ = minimised(lambda x: (x @ h @ x / 2 + b @ x, h @ x + b, h), [0] * 6, [-1] * 6, [1] * 6)
    gradient, free = h @ x + b, np.abs(x) < 1
    close(np.clip(x - gradient, -1, 1), x, 1e-9)
    assert (np.linalg.eigvalsh(h[np.ix_(free, free)]) > 0).all()


@pytest.mark.parametrize("name", PATHS or [pytest.param(None, marks=needs_corpus)])
def test_the_corpus_takes_the_prototypes_path(name, capsys):
    matrix, k = name.split("/")
    s, expected = np.array(CORPUS[matrix]["corr"]), PATHS[name]
    out = solved(s, int(k), iop=iop(iprint=1, acc=2, eps=5))
    if expected["plain"]:
        counts = monitored(capsys.readouterr().out)[-1].counts
        assert counts == (expected["iterations"], expected["evaluations"])
        close(out.psi, expected["psi"], 1e-7)
    tight = solved(s, int(k), iop=iop(iprint=1, acc=6, eps=5))
    close(tight.stat[0], expected["criterion_at_tight_acc"], 1e-8)


@pytest.mark.parametrize(
    ("p", "options", "path"),
    [
        (100, [0] * 5, "nag"),
        (101, [0] * 5, "fast"),
        (101, iop(acc=4), "fast"),
        (101, iop(acc=3), "nag"),
        (101, iop(iprint=50), "nag"),
    ],
)
def test_the_route_follows_the_size_the_monitoring_and_acc(p, options, path, monkeypatch):
    s = synthetic(p, 3)
    chosen = solved(s, 3, iop=options).psi
    for forced in ("nag", "fast"):
        monkeypatch.setenv("G03_PATH", forced.upper())
        assert np.array_equal(solved(s, 3, iop=options).psi, chosen) == (forced == path)


def test_an_unknown_route_is_ignored_with_a_message(monkeypatch, capsys):
    expected = solved(NINE, 3, iop=iop(acc=2))
    monkeypatch.setenv("G03_PATH", "nags")
    assert_same_results(solved(NINE, 3, iop=iop(acc=2)), expected, 0)
    assert "G03_PATH" in capsys.readouterr().err


def test_the_route_is_the_same_from_mv():
    out = g03.mv.factor("C", 211, NINE, 9, [1] * 9, 3, NAG["g03caf"]["data"]["iop"])
    assert f"{out.e[2]:.3f}" == "1.847"


def test_gls_and_fit_converge_whatever_the_route(monkeypatch):
    monkeypatch.setenv("G03_PATH", "nag")
    gls = solved(NINE, 3, routine=g03.g03caf_gls, iop=iop(acc=1))
    model = g03.fit(cov=NINE, n_obs=211, n_factors=3, starts=1)
    assert oracle.optimality_error(NINE, gls.fl, gls.psi, EPS, "gls") < 1e-7
    assert oracle.optimality_error(NINE, model.loadings, model.uniquenesses, EPS) < 1e-7


def test_each_maxfun_ends_at_the_best_point_so_far():
    outs = [run(MAXWELL, 4, iop=iop(maxfun=limit)) for limit in range(1, 30)]
    assert outs[0].ifail == 6 and outs[-1].ifail == 0
    assert (np.diff([out.stat[0] for out in outs]) < 1e-14).all()
    for out in outs:
        close(out.stat[0], oracle.ml_discrepancy(MAXWELL, out.fl, out.psi), 1e-10)
