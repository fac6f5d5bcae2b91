"""The Python in the manual runs, page by page."""

import re
import shutil
import subprocess
import sys

import pytest
from support import DATA, EXAMPLES, ROOT

PAGES = {
    page.name: "\n".join(blocks)
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if (blocks := re.findall(r"(?ms)^```python\n(.*?)^```", page.read_text(encoding="utf-8")))
}


@pytest.mark.parametrize("name", PAGES)
def test_the_code_on_a_page_runs(name, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copytree(DATA, tmp_path / "tests" / "reference")
    (tmp_path / "build").mkdir()
    shutil.copy(DATA / "g03cafe.r", tmp_path / "build" / "new.r")  # as a shell block would make it
    done = subprocess.run(
        [sys.executable, "-c", PAGES[name]], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
