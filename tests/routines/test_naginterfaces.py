"""A program for NAG's Python package runs with `g03.` before its imports."""

import ctypes
import importlib
import io
import pickle
import re
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from catalogue import DATA, nag
from support import DATA as REFERENCE, EXAMPLES, NINE, SIX, close

import g03
from g03.naginterfaces.base import utils
from g03.naginterfaces.library import correg, mv

FL, ONES = np.array(nag("g03baf", "fl")), np.ones(6)
WT = 1.0 + np.arange(30) % 3
# Each call reads every one of its arguments.
VALID = {
    mv.factor: dict(matrix="D", n=30, x=DATA, nvar=6, isx=[1] * 6, nfac=1, iop=[0] * 5, wt=WT),
    mv.rot_orthomax: dict(stand="U", g=1.0, fl=FL, acc=1e-5, maxit=30),
    mv.factor_score: dict(
        method="R", rotate="R", fl=FL[:6], psi=ONES / 2, e=ONES * 2, r=np.eye(3)[::-1]
    ),
    mv.rot_procrustes: dict(stand="C", pscale="S", x=FL, y=FL[::-1]),
    mv.rot_promax: dict(stand="S", x=FL, ro=np.eye(3)[::-1], power=3.0),
    mv.prin_comp: dict(matrix="S", std="E", x=DATA, isx=[1] * 6, s=ONES, nvar=6, wt=WT),
    mv.z_scores: dict(x=DATA, nvar=6, isx=[1] * 6, s=ONES, e=ONES),
    correg.corrmat: dict(x=DATA, nonzwt="V", wt=WT),
}


def call(function, **changes):
    return function(**VALID[function] | changes)


def arguments(*kinds):
    return [
        pytest.param(function, name, id=f"{function.__name__}-{name}")
        for function, given in VALID.items()
        for name, value in given.items()
        if isinstance(value, kinds)
    ]


def refusal(kind, function, name, value):
    """The error, which must be of that class, name the argument and survive a pickle."""
    with pytest.raises(kind) as caught:
        call(function, **{name: value})
    error = caught.value
    assert isinstance(error, utils.NagException)
    assert re.search(rf"^{name} |concerned: .*\b{name}\b", str(error))
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), copy.errno) == (type(error), str(error), error.errno)
    assert error.errno > 0
    return error


def python(*words):
    done = subprocess.run([sys.executable, "-Werror", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_example_prints_nags_numbers_and_catches_an_error_and_a_warning():
    lines = python(EXAMPLES / "naginterfaces_factor.py").splitlines()
    published = (REFERENCE / "g03cafe.r").read_text().splitlines()[-9:]
    assert lines[0] == "Chi-square 7.149 on 12 degrees of freedom, significance 0.848"
    assert [line.split() for line in lines[3:12]] == [line.split() for line in published]
    assert re.fullmatch(r"The log has [1-9]\d* reports", lines[13])
    assert lines[15].startswith("Error 1:") and lines[17].startswith("Warning 6:")


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("from g03.naginterfaces.library import mv", "mv.factor"),
        ("from g03.naginterfaces.library.mv import factor", "factor"),
        ("import g03.naginterfaces.library.mv as mv", "mv.factor"),
        ("from g03.naginterfaces import library", "library.mv.factor"),
        ("from g03.naginterfaces import *", "library.mv.factor"),
        ("from g03.naginterfaces.library import *", "mv.factor"),
        ("from g03.naginterfaces.library.mv import *", "factor"),
        ("from g03 import naginterfaces", "naginterfaces.library.mv.factor"),
    ],
)
def test_each_form_of_import_works(statement, name):
    names = {}
    exec(statement, names)
    assert eval(name, names) is g03.mv.factor


def test_the_package_loads_on_first_use_and_takes_no_name_of_nags():
    python(
        "-c",
        "import sys, g03; assert 'g03.naginterfaces' not in sys.modules;"
        "assert g03.naginterfaces.base.utils.NagValueError is g03.mv.NagValueError;"
        "assert 'naginterfaces' not in [*sys.modules, *g03.__all__]",
    )


@pytest.mark.parametrize(("chapter", "ours"), [(mv, g03.mv), (correg, g03.correg)])
def test_a_chapter_has_the_same_function_objects(chapter, ours):
    functions = {name: getattr(ours, name) for name in ours.__all__ if name.islower()}
    assert {name: getattr(chapter, name) for name in chapter.__all__} == functions


def test_what_g03_lacks_is_an_ordinary_error():
    with pytest.raises(ImportError, match="opt"):
        importlib.import_module("g03.naginterfaces.library.opt")
    assert not hasattr(mv, "cluster_kmeans")


@pytest.mark.parametrize(("function", "name"), arguments(str))
def test_a_wrong_option(function, name):
    for value in (None, 1, ["S"]):
        assert isinstance(refusal(TypeError, function, name, value), utils.NagValueError)
    for value in ("", "Q", "?"):
        assert type(refusal(ValueError, function, name, value)) is utils.NagValueError


@pytest.mark.parametrize(("function", "name"), arguments(int))
def test_a_wrong_integer(function, name):
    for value in (None, "3", 2.5, np.nan, 3j, [3, 3]):
        refusal(utils.NagTypeError, function, name, value)
    for value in (0, -(10**30), *([] if name == "maxit" else [10**30])):
        refusal(utils.NagValueError, function, name, value)
    call(function, **{name: float(VALID[function][name])})


@pytest.mark.parametrize(("function", "name"), arguments(int, list))
def test_integers_may_have_the_engines_types(function, name):
    value = VALID[function][name]
    as_numpy = utils.EngineIntNumPyType(value)
    assert as_numpy.itemsize == ctypes.sizeof(utils.EngineIntCType)
    if isinstance(value, list):
        as_ctypes = (utils.EngineIntCType * len(value))(*value)
    else:
        as_ctypes = utils.EngineIntCType(value)
    for given in (as_numpy, as_ctypes):
        close(call(function, **{name: given})[-1], call(function)[-1], 1e-12)


@pytest.mark.parametrize(("function", "name"), arguments(float))
def test_a_wrong_real(function, name):
    for value in (None, "3", 3j, [3.0, 3.0], 10**400, 10**5000):
        refusal(utils.NagTypeError, function, name, value)
    for value in (-1.0, np.nan):
        refusal(utils.NagValueError, function, name, value)


@pytest.mark.parametrize(("function", "name"), arguments(list, np.ndarray))
def test_an_array_of_a_wrong_type(function, name):
    a = np.array(VALID[function][name])
    values = ["abc", {}, a.astype(str), a + 1j, np.full(a.shape, 10**400).tolist()]
    values += [None] if name != "wt" else []
    values += [a + 0.5] if a.dtype.kind == "i" else []
    for value in values:
        assert not isinstance(
            refusal(utils.NagTypeError, function, name, value), utils.NagShapeError
        )


@pytest.mark.parametrize(("function", "name"), arguments(list, np.ndarray))
def test_an_array_of_a_wrong_shape(function, name):
    a = np.array(VALID[function][name])
    values = [[[1, 1], [1]], 1, a[None, None]]
    values += [a[:-1], np.stack([a, a])] if a.ndim == 1 else [a[:0], a[:, :0], a[0]]
    for value in values:
        if (function, name) == (mv.rot_procrustes, "x") and getattr(value, "size", 1) == 0:
            continue  # y is then the one that does not match
        assert isinstance(refusal(utils.NagShapeError, function, name, value), ValueError)


def test_a_size_that_the_function_does_not_take_is_named_by_its_array():
    with pytest.raises(utils.NagShapeError, match=r"concerned: x\.shape\[0\], n\."):
        call(mv.factor, n=31)
    with pytest.raises(utils.NagShapeError, match=r"concerned: fl\.shape\[1\]\."):
        call(mv.rot_orthomax, fl=FL[:, :1])
    assert refusal(utils.NagValueError, correg.corrmat, "wt", np.zeros(30)).errno == 4


@pytest.mark.parametrize(
    ("name", "value", "released"),
    [
        ("x", None, utils.NagValueError),
        ("x", ONES, utils.NagValueError),
        ("x", [[1, 1], [1]], ValueError),
        ("isx", [[1, 1], [1]], TypeError),
        ("isx", np.ones((1, 1, 6)), TypeError),
        ("isx", [1], ValueError),
        ("matrix", 1, utils.NagValueError),
    ],
)
def test_a_fault_is_still_caught_by_the_class_that_a_release_raised(name, value, released):
    refusal(released, mv.factor, name, value)


@pytest.mark.parametrize(
    ("function", "name"),
    [case for case in arguments(list, np.ndarray) if case.values[1] not in ("x", "y", "fl", "iop")],
)
def test_an_array_that_is_too_long_gives_the_same_results_and_a_warning(function, name):
    longer = np.pad(VALID[function][name], (0, 1), constant_values=1)
    with pytest.warns(UserWarning, match=f": {name} has shape") as caught:
        result = call(function, **{name: longer})
    (warning,) = caught
    assert (warning.category, warning.filename) == (utils.NagWarning, __file__)
    assert warning.message.return_data is result
    close(result[-1], call(function)[-1], 1e-12)


@pytest.mark.filterwarnings("error")
def test_what_is_not_read_may_be_anything():
    for value in ("abc", np.ones(99)):
        mv.factor("C", 220, SIX, 6, [1] * 6, 2, [0] * 5, wt=value)
        call(mv.factor_score, rotate="U", r=value)
        call(correg.corrmat, nonzwt="U", wt=value)
    call(mv.prin_comp, matrix="V", s=np.ones(99))
    call(correg.corrmat, nonzwt=None, wt=None)
    call(mv.factor, n=20)  # n is stated, so x and wt may go on


def test_a_warning_made_an_error_has_the_results():
    with warnings.catch_warnings(), pytest.raises(utils.NagWarning) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", utils.NagAlgorithmicWarning)
        call(mv.rot_orthomax, maxit=1)
    warning = pickle.loads(pickle.dumps(caught.value))
    assert (type(warning), warning.errno) == (utils.NagAlgorithmicWarning, 3)
    close(warning.return_data.flr, FL @ warning.return_data.r, 1e-14)


def monitored(io_manager, x=NINE):
    return mv.factor("C", 211, x, len(x), [1] * len(x), 2, [1, 1, 500, 3, 5], io_manager=io_manager)


def manager_of(file):
    manager = utils.FileObjManager(locus_in_output=False)
    manager.register_to_advunit(file)
    return manager


@pytest.fixture
def monitoring(capsys):
    """What a call without a manager prints."""
    monitored(None)
    out = capsys.readouterr().out
    assert out.startswith("\nIterations performed = 0")
    return out


@pytest.mark.parametrize(
    "io_manager", [utils.FileObjManager(locus_in_output=False), object(), io.StringIO(), 6]
)
def test_a_new_manager_or_any_other_object_leaves_monitoring_on_stdout(
    io_manager, monitoring, capsys
):
    monitored(io_manager)
    assert capsys.readouterr() == (monitoring, "")


def test_a_registered_file_takes_the_monitoring_of_that_call_alone(monitoring, capsys):
    log = io.StringIO()
    manager = manager_of(log)
    assert manager.advunit == manager.unit_from_fileobj(log) != manager.errunit
    monitored(manager)
    assert (log.getvalue(), capsys.readouterr().out) == (monitoring, "")
    monitored(None)
    manager.deregister(log)
    monitored(manager)
    assert (log.getvalue(), capsys.readouterr().out) == (monitoring, monitoring * 2)
    assert manager.advunit == 6


@pytest.mark.parametrize(
    ("positional", "locus"),
    [
        ((), "mv.factor: "),
        ((None,), "mv.factor: "),
        (([], False), ""),
        ((True,), "mv.factor: "),
        ((False,), ""),
        ((0,), ""),
        ((np.False_,), ""),
    ],
)
def test_the_locus_starts_each_line_unless_it_is_turned_off(positional, locus, monitoring):
    log, manager = io.StringIO(), utils.FileObjManager(*positional)
    manager.register_to_advunit(log)
    monitored(manager)
    assert log.getvalue().splitlines() == [locus + line for line in monitoring.splitlines()]


@pytest.mark.parametrize("collect", [list, iter, lambda files: files[0]])
def test_files_given_at_the_start_are_registered_and_not_read(collect, monitoring, capsys):
    first, second, later = io.StringIO("a line\n"), io.StringIO(), io.StringIO()
    manager = utils.FileObjManager(fileobjs=collect([first, second]), locus_in_output=False)
    assert manager.register(later) > manager.unit_from_fileobj(first)
    monitored(manager)
    assert (first.tell(), second.tell(), capsys.readouterr().out) == (0, 0, monitoring)


def test_register_returns_a_unit_that_can_take_the_monitoring(monitoring):
    log, manager = io.StringIO(), utils.FileObjManager(locus_in_output=False)
    unit = manager.register(log)
    assert unit == manager.register(log) == manager.unit_from_fileobj(log) != manager.advunit
    manager.advunit = unit
    monitored(manager)
    assert log.getvalue() == monitoring


def test_other_messages_go_to_the_error_unit(monkeypatch, capsys):
    monkeypatch.setenv("G03_PATH", "neither")
    log, manager = io.StringIO(), utils.FileObjManager(locus_in_output=False)
    manager.register_to_errunit(log)
    call(mv.factor, io_manager=manager)
    assert "G03_PATH" in log.getvalue() and capsys.readouterr() == ("", "")
    manager.deregister(log)
    call(mv.factor, io_manager=manager)
    assert capsys.readouterr() == ("", log.getvalue())


def test_only_a_file_can_be_registered():
    with pytest.raises(utils.NagTypeError, match="fileobj"):
        manager_of("log.txt")
    for fileobjs in ("log.txt", ["log.txt"], Path("log.txt")):
        with pytest.raises(utils.NagTypeError, match=r"fileobj.*log\.txt"):
            utils.FileObjManager(fileobjs)


@pytest.mark.parametrize("error", [OSError("full"), ValueError("closed"), TypeError("binary")])
def test_an_exception_from_the_file_reaches_the_caller_as_it_is(error, monitoring, capsys):
    class Broken:
        def write(self, text):
            raise error

    with pytest.raises(type(error)) as caught:
        monitored(manager_of(Broken()))
    assert caught.value is error
    monitored(None)
    assert capsys.readouterr().out == monitoring


def test_a_call_from_inside_a_files_write_keeps_its_own_output(monitoring, capsys):
    class Calling(io.StringIO):
        def write(self, text):
            if super().write(text) == self.tell():
                monitored(None)

    log = Calling()
    monitored(manager_of(log))
    assert (log.getvalue(), capsys.readouterr().out) == (monitoring, monitoring)


def test_calls_that_overlap_in_threads_each_write_to_their_own_file(monitoring, capsys):
    monitored(None, SIX)
    expected = [monitoring, capsys.readouterr().out]
    both_have_started = threading.Barrier(2, timeout=60)

    class Waiting(io.StringIO):
        def write(self, text):
            if super().write(text) == self.tell():
                both_have_started.wait()

    logs = [Waiting(), Waiting()]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(monitored, map(manager_of, logs), [NINE, SIX]))
    assert [log.getvalue() for log in logs] == expected
