"""Runs the commands on data files, and saves a table in each format that they read."""

import contextlib
import csv
import io
import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyreadstat
from support import DATA

from g03._cli import main

FIELD = DATA / "field"
ITEMS = pd.read_csv(FIELD / "items.csv")
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False, engine="openpyxl"),
    "sav": lambda frame, path: pyreadstat.write_sav(frame, str(path)),
    "dta": lambda frame, path: pyreadstat.write_dta(frame, str(path)),
    "parquet": lambda frame, path: frame.to_parquet(path, index=False),
}


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def __getitem__(self, key):
        assert self.out, self.err
        return json.loads(self.out)[key]

    @property
    def notes(self):
        return " ".join(self["notes"])


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([*map(str, words), "--json"])
        except SystemExit as misuse:
            status = misuse.code
    return Outcome(status, out.getvalue(), err.getvalue())


def glb(path, *options):
    return command("glb", path, *options)


def scores_of(path, folder, *options):
    """The rows that --scores writes, with their header."""
    outcome = command("fit", path, "-k", 1, "--scores", folder / "scores.csv", *options)
    assert outcome.status == 0, outcome.err
    return list(csv.reader((folder / "scores.csv").read_text("utf-8").splitlines()))


def saved(frame, form, folder):
    with np.errstate(invalid="ignore"):  # NumPy 1.24 warns when pandas writes NaN as text
        WRITERS[form](frame, path := folder / f"table.{form}")
    return path


def alpha(x):
    cov = np.cov(np.asarray(x, dtype=float).T)
    return len(cov) / (len(cov) - 1) * (1 - cov.trace() / cov.sum())
