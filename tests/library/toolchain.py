"""Running the tools that build and call libg03."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
MOCK = HERE / "mock_nag"

# A group runs in one process, so each width is built once.
WIDTHS = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in ("LP64", "ILP64")]

# For what the width of an integer cannot affect. The two share such tests, and so the time.
at_one_width = pytest.mark.parametrize("library", WIDTHS[:1], indirect=True)
at_the_other_width = pytest.mark.parametrize("library", WIDTHS[1:], indirect=True)

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
# The last line from an example that checks its own results.
VERDICT = "All results are NAG's.\n"


def need(*tools):
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        pytest.skip(f"needs {', '.join(missing)}")


def sh(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_agrees(actual, expected):
    """Two builds round differently, and a Heywood case has an eigenvalue near 1e16."""
    np.testing.assert_allclose(actual, expected, rtol=1e-12, atol=1e-7)
