import os

import pytest
from support import CORPUS, IS_LONG

import g03
from g03._kernel.threads import limited_to, usable_threads

DEFINITE_ROUTINES = [g03.g03caf, g03.g03caf_gls, g03.g03caf_rao]


@pytest.fixture(params=DEFINITE_ROUTINES, ids=lambda routine: routine.__name__)
def definite_routine(request):
    """Each estimator that needs a positive definite matrix."""
    return request.param


@pytest.fixture(
    params=[*DEFINITE_ROUTINES, g03.g03caf_minres], ids=lambda routine: routine.__name__
)
def routine(request):
    """Each estimator with G03CAF's arguments."""
    return request.param


@pytest.fixture(params=["nag", "fast"])
def either_path(request, monkeypatch):
    """G03CAF by each of its routes."""
    monkeypatch.setenv("G03_PATH", request.param)
    return request.param


def pytest_collection_modifyitems(config, items):
    if not IS_LONG:
        config.hook.pytest_deselected(items=[t for t in items if t.get_closest_marker("long")])
        items[:] = [test for test in items if not test.get_closest_marker("long")]


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Each process must collect every test and import every package, so many gain nothing."""
    with limited_to(4):
        return usable_threads()


def pytest_sessionfinish(session):
    """Where every tool should be installed, only a missing corpus excuses a skip."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    skips = [str(report.longrepr) for report in reporter.stats.get("skipped", [])]
    if os.environ.get("G03_NO_SKIPS") and any(CORPUS or "corpus" not in why for why in skips):
        reporter.write_line("\nG03_NO_SKIPS is set, so a skipped test is a failure.")
        session.exitstatus = 1
