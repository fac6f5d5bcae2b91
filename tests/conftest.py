import os

import pytest
from support import CORPUS

import g03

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


def pytest_sessionfinish(session):
    """Where every tool should be installed, only a missing corpus excuses a skip."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    skips = [str(report.longrepr) for report in reporter.stats.get("skipped", [])]
    if os.environ.get("G03_NO_SKIPS") and any(CORPUS or "corpus" not in why for why in skips):
        reporter.write_line("\nG03_NO_SKIPS is set, so a skipped test is a failure.")
        session.exitstatus = 1
