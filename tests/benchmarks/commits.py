"""Builds an earlier commit, once, under build/commits."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support import ROOT

CACHE = ROOT / "build" / "commits"


def _git(*words):
    done = subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(words)}: {done.stderr.strip()}")
    return done.stdout.strip()


def _pip():
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    # Debian's environments may have no pip of their own.
    return [shutil.which("pip3") or "pip", "--python", sys.executable]


def built(commit):
    """The folder that has that commit's g03. It uses this environment's NumPy and SciPy."""
    folder = CACHE / _git("rev-parse", "--verify", f"{commit}^{{commit}}")
    if folder.exists():
        return folder
    print(f"Building {commit} in {folder} ...", file=sys.stderr)
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        archive, installed = Path(scratch, "source.tar.gz"), Path(scratch, "installed")
        _git("archive", "--prefix=g03/", f"--output={archive}", folder.name)
        install = [*_pip(), "install", "--quiet", "--no-deps", "--target", installed, archive]
        if subprocess.run(install, stdout=sys.stderr).returncode:
            raise SystemExit(f"The build of {commit} failed.")
        installed.rename(folder)  # last, so that a broken build is never taken for a whole one
    return folder
