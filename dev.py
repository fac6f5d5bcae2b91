"""Sets up .venv with g03 built in it, if need be, and then does one thing there.

python3 dev.py run [ARGUMENTS]   the nine-test example, or `g03 ARGUMENTS`
python3 dev.py test [ARGUMENTS]  the tests, through pytest, on every core
python3 dev.py bench [SECTIONS]  the benchmark, which needs R; `bench --help` has its options
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
IS_WINDOWS = os.name == "nt"
PYTHON = VENV / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def find_pip() -> list[str | Path]:
    """A pip that installs into .venv. The system's own packages are never touched."""
    if not (PYTHON.exists() and succeeds(PYTHON, "-c", "")):
        venv.create(VENV, clear=True, symlinks=not IS_WINDOWS)
    if succeeds(PYTHON, "-m", "pip", "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return [PYTHON, "-m", "pip"]
    # Debian ships Python without ensurepip, but another pip can act for the environment.
    for pip in ([sys.executable, "-m", "pip"], [shutil.which("pip3") or sys.executable]):
        if succeeds(*pip, "--python", PYTHON, "--version"):
            return [*pip, "--python", PYTHON]
    sys.exit("This Python has neither ensurepip nor pip. On Debian: apt install python3-venv")


def fingerprint() -> str:
    sources = [ROOT / "pyproject.toml", ROOT / "setup.py", *(ROOT / "g03").rglob("*.py")]
    sources += [*(ROOT / "csrc").rglob("*.[ch]"), *(ROOT / "csrc").rglob("*.py")]
    sources += (ROOT / "tests" / "hooks").glob("*.[ch]")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


def set_up(extra: str = "") -> None:
    pip, stamp, current = find_pip(), VENV / "g03-installed", fingerprint()
    installed = stamp.read_text().split() if stamp.exists() else []
    has_hooks = (ROOT / "build" / "hooks").exists() or extra != "test"
    if current in installed and (not extra or extra in installed) and has_hooks:
        return
    print("Building g03 in .venv ...", file=sys.stderr)
    target = f"{ROOT}[{extra}]" if extra else ROOT
    if subprocess.run(
        [*pip, "install", "--quiet", "--no-user", "--no-compile", target], stdout=sys.stderr
    ).returncode:
        sys.exit("The build failed. It needs a C compiler and Python's headers.")
    stamp.write_text(f"{current} {extra}")


def become(command: list[str]) -> None:
    if not IS_WINDOWS:
        os.execv(command[0], command)
    # There execv returns to the shell at once, and splits arguments at spaces.
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child too
    sys.exit(child.wait())


def main() -> None:
    action, *rest = sys.argv[1:] or [""]
    if action not in ("run", "test", "bench"):
        sys.exit(__doc__)
    # pip would compile every module of every package. Python keeps just those that it imports.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    set_up("test" if action != "run" else "plot" if "--plot" in rest else "")
    if action == "run":
        command = ["-m", "g03", *(rest or ["run", "g03caf", str(ROOT / "examples" / "g03cafe.d")])]
    elif action == "test":
        os.chdir(ROOT)
        # There is a process for each core. The tests of OpenBLAS's threads ask for their own.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        command = ["-m", "pytest", "--numprocesses=auto", "--dist=loadgroup", *rest]
    else:
        os.chdir(ROOT / "tests")
        # These would hold OpenBLAS to another processor's kernels.
        os.environ.pop("OPENBLAS_CORETYPE", None)
        os.environ.pop("OPENBLAS_L2_SIZE", None)
        command = ["-m", "benchmarks", *rest]
    become([str(PYTHON), *command])


if __name__ == "__main__":
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.exit("g03 needs Python 3.10 or later.")
    main()
