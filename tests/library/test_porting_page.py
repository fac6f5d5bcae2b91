"""The suites of the porting page pass on a true port, and fail once an old output differs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import DATA, EXAMPLES, ROOT
from toolchain import sh

SUITES = (ROOT / "docs" / "porting.md").read_text(encoding="utf-8").partition("## 5.")[2]


def block(language):
    return re.search(rf"(?ms)^```{language}\n(.*?)^```", SUITES)[1]


def write_a_soft_failure(folder):
    """Too many factors, which gives a message between the program's heading and its STOP."""
    heading, sizes, *rest = (EXAMPLES / "g03cafe.d").read_text().splitlines()
    sizes = re.sub(r"\b3\b", "12", sizes)
    (folder / "soft.d").write_text("\n".join([heading, sizes, *rest, ""]))
    (folder / "soft.r").write_text(
        " G03CAF Example Program Results\n"
        " ** These words are not g03's.\n"
        " ** ABNORMAL EXIT from NAG Library routine g03caf: IFAIL =     1\n"
        " ** NAG soft failure - control returned\n"
        "STOP 1\n"
    )


def test_the_suites_in_pytest_and_in_ctest(library, tmp_path):
    (tmp_path / "old").mkdir()
    for name in ("first", "second"):
        shutil.copy(EXAMPLES / "g03cafe.d", tmp_path / "old" / f"{name}.d")
        shutil.copy(DATA / "g03cafe.r", tmp_path / "old" / f"{name}.r")
    write_a_soft_failure(tmp_path / "old")
    shutil.copy(EXAMPLES / "g03cafe.f90", tmp_path / "legacy.f90")
    (tmp_path / "test_port.py").write_text(block("python"))
    (tmp_path / "CMakeLists.txt").write_text(block("cmake"))
    env = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "CMAKE_PREFIX_PATH": str(library.prefix),
        "FFLAGS": "-fdefault-integer-8" if library.wide else "",
    }
    sh("cmake", ".", cwd=tmp_path, env=env)
    sh("cmake", "--build", tmp_path)

    def printed(*command):
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True).stdout

    second = tmp_path / "old" / "second.r"
    second.write_text(second.read_text().replace("7.149", "7.249"))
    assert "1 failed, 2 passed" in printed(sys.executable, "-m", "pytest", "test_port.py")
    assert re.search(
        r"(?s)first \.+ +Passed.*second \.+\*+Failed.*soft \.+ +Passed", printed("ctest")
    )
