"""What was written against a release, or stored with one, still works."""

import inspect
import json
import pickle
import subprocess
import sys

import interface
import numpy as np
import pandas
import pytest
from support import DATA, ROOT, close

import g03
from g03.naginterfaces.base import utils

RELEASED = DATA / "released"
RELEASES = "e0e3396", "571bf53", "1bb139c"
RECORDS = {name: json.loads((RELEASED / f"interface-{name}.json").read_text()) for name in RELEASES}
# The default is now None. That is still 200 simulations up to p = 200, and beyond it estimates the
# same thresholds more precisely: analysis/test_parallel.py holds it to both.
SUPERSEDED = {"g03.parallel_analysis defaults n_simulations to 200"}
# FileObjManager now has NAG's signature and default. A bool in the first place is still the locus.
SUPERSEDED |= {
    "g03.naginterfaces.base.utils.FileObjManager defaults locus_in_output to False",
    "g03.naginterfaces.base.utils.FileObjManager takes locus_in_output in place 0",
}


@pytest.mark.parametrize("kind", RECORDS["e0e3396"])
def test_the_released_interface_is_all_still_there(kind):
    released = {fact for record in RECORDS.values() for fact in record[kind]}
    assert sorted(released.difference(interface.facts(ROOT)[kind](), SUPERSEDED)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_no_released_function_demands_a_new_argument(release):
    calls = RECORDS[release]["calls"]
    for name, function in interface.public_objects():
        if inspect.isfunction(function) and f"{name} exists" in calls:
            for p in inspect.signature(function).parameters.values():
                assert p.default is not p.empty or f"{name} takes {p.name} by name" in calls


def printed_by_a_fresh_process(program, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


UNPICKLE = """
import json, pickle, sys, numpy
if numpy.__version__.startswith("1."):  # NumPy 2 wrote the file, and renamed this package
    sys.modules["numpy._core.multiarray"] = numpy.core.multiarray
    sys.modules["numpy._core.numeric"] = numpy.core.numeric
with open(sys.argv[1], "rb") as file:
    stored = pickle.load(file)
"""
MOMENTS = """
moments = stored[sys.argv[2]]
figures = [moments.n_rows, moments.mean.tolist(), moments.std.tolist(), moments.corr.tolist()]
moments.merge(pickle.loads(pickle.dumps(moments)))
print(json.dumps([*figures, moments.n_rows, moments.corr.tolist()]))
"""


@pytest.mark.parametrize("kind", ["complete", "listwise", "pairwise"])
@pytest.mark.parametrize("release", RELEASES)
def test_released_moments_load_and_merge(release, kind):
    items = pandas.read_csv(DATA / "field" / "items.csv", dtype=float)
    if kind != "complete":
        items.loc[::7, "q2"] = np.nan
    used = items.dropna() if kind == "listwise" else items
    rows, mean, std, corr, twice_the_rows, merged_corr = printed_by_a_fresh_process(
        UNPICKLE + MOMENTS, RELEASED / f"moments-{release}.pickle", kind
    )
    assert (rows, twice_the_rows) == (len(items), 2 * len(items))
    close(mean, np.nanmean(used, axis=0), 1e-13)
    close(std, np.nanstd(used, axis=0, ddof=1), 1e-13)
    close([corr, merged_corr], [used.corr()] * 2, 1e-13)


MODELS = """
import g03, warnings
warnings.simplefilter("ignore")  # scikit-learn's, of its own version
x, errors = numpy.loadtxt(sys.argv[2], delimiter=",", skiprows=1), {}
for name, (model, scores) in stored.items():
    found = [model.transform(x)] if name == "transformer" else [model.scores(x)]
    model = getattr(model, "model_", model)
    found.append(g03.Model.from_dict(model.to_dict()).scores(x))
    found.append(pickle.loads(pickle.dumps(model)).scores(x))
    errors[name] = abs(numpy.array(found) - scores).max()
print(json.dumps(errors))
"""


def test_released_models_score_as_they_did():
    files = RELEASED / "models-571bf53.pickle", DATA / "field" / "items.csv"
    errors = printed_by_a_fresh_process(UNPICKLE + MODELS, *files)
    assert list(errors) == ["rotated", "fiml", "polychoric", "transformer"]
    close(list(errors.values()), 0, 1e-12)


def test_every_other_released_result_loads():
    program = """
import g03
kinds = [getattr(g03, type(result).__name__, str) for result in stored.values()]
assert all(map(isinstance, stored.values(), kinds)) and all(map(repr, stored.values()))
lines = iter(stored["model"].summary().splitlines())
assert all(line in lines for line in stored["summary"].splitlines())
print(json.dumps([len(set(kinds)), stored["glb"].alpha, stored["glb"].notes]))
"""
    count, alpha, notes = printed_by_a_fresh_process(
        UNPICKLE + program, RELEASED / "results-571bf53.pickle"
    )
    assert (count, notes) == (12, [])
    close(alpha, 0.874420, 5e-7)


def test_a_program_that_only_calls_the_routines_loads_nothing_above_them():
    loaded = printed_by_a_fresh_process("""
import json, sys, numpy as np, g03
from g03 import mv
x, out = (1 + np.eye(4)) / 2, np.empty((6, 6))
g03.g03caf("C", "U", 99, 4, x, 4, 4, [1] * 4, 1, None, *out, 4, [0] * 5, None, None, 104, 0)
mv.factor("C", 99, x, 4, [1] * 4, 1, [0] * 5)
print(json.dumps([name.split(".")[1] for name in sys.modules if name.startswith("g03.")]))
""")
    assert set(loaded) == {"_kernel", "_routines", "correg", "mv"}


@pytest.mark.parametrize(
    ("module", "name", "now"),
    [
        ("g03._call", "NagError", g03.NagError),
        ("g03._kernel.call", "NagError", g03.NagError),
        ("g03._estimators", "Estimates", g03.mv.Estimates),
        ("g03._routines.estimators", "Estimates", g03.mv.Estimates),
        ("g03.correg", "Correlations", g03.correg.Correlations),
        ("g03.mv", "NagValueError", utils.NagValueError),
        ("g03.mv", "NagAlgorithmicWarning", utils.NagAlgorithmicWarning),
    ],
)
def test_a_pickle_finds_a_class_of_the_drop_in_where_a_release_had_it(module, name, now):
    assert pickle.loads(f"c{module}\n{name}\n.".encode()) is now
