"""Makes the catalogue's Fortran-style calls through the toolbox, in one run of Octave."""

import os
import re
from types import SimpleNamespace

import numpy as np
from scipy.io import loadmat
from toolchain import need, sh


def function(long_name, results, required, optional, before_mark_24=""):
    return SimpleNamespace(
        long_name=long_name,
        results=[*results.split(), "ifail"],
        required=required.split(),
        optional=optional.split(),
        before_mark_24=before_mark_24.split(),
    )


FUNCTIONS = {
    "g03ca": function(
        "nag_mv_factor",
        results="e stat com psi res fl",
        required="matrix n x nvar isx nfac iop",
        optional="m wt",
        before_mark_24="matrix weight n x nvar isx nfac wt iop",
    ),
    "g03ba": function("nag_mv_rot_orthomax", "fl flr r iter", "stand g nvar fl", "k acc maxit"),
    "g03cc": function("nag_mv_factor_score", "fs", "method rotate fl psi e r", "nvar nfac"),
    "g03bc": function(
        "nag_mv_rot_procrustes", "x y yhat r alpha rss res", "stand pscale x y", "n m"
    ),
    "g03bd": function("nag_mv_rot_promax", "fp r phi fs", "stand x ro power", "n m"),
    "g03aa": function(
        "nag_mv_prin_comp",
        results="s e p v",
        required="matrix std x isx s nvar",
        optional="n m wt",
        before_mark_24="matrix std weight x isx s wt nvar",
    ),
    "g03za": function("nag_mv_z_scores", "z", "x nvar isx s e", "n m"),
}

ATTEMPT = """
function out = attempt(count, call)
  out = struct('id', '', 'message', '', 'printed', '');
  results = cell(1, count);
  lastwarn('', '');
  try
    out.printed = evalc('[results{:}] = call();');
    [out.message, out.id] = lastwarn();
  catch failure
    [out.message, out.id] = deal(failure.message, failure.identifier);
  end
  out.results = results;
end
"""


class Code(str):
    """An argument that is already an expression in Octave."""


def literal(value, integer="nag_int"):
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        return f"'{value}'"
    if value is None:
        return "[]"
    value = np.asarray(value)
    rows = ";".join(" ".join(map(repr, row)) for row in np.atleast_2d(value).tolist())
    return f"[{rows}]" if value.dtype == float else f"{integer}([{rows}])"


def call_text(name, given, long=False, old=False, pairs=True, integer="nag_int"):
    """With `pairs`, every optional argument is given. Without, only weights are."""
    described = FUNCTIONS[name[:5]]
    required = (old and described.before_mark_24) or described.required
    words = [literal(given[key], integer) for key in required]
    for key in described.optional:
        if key not in required and (pairs or (key == "wt" and given[key] is not None)):
            words += [f"'{key}'", literal(given[key], integer)]
    return f"{described.long_name if long else name[:5]}({', '.join(words)})"


class Octave:
    def __init__(self, library, folder):
        need("octave-cli", "mkoctfile")
        self.toolbox = library.prefix / "share" / "g03" / "matlab"
        self.folder = folder

    def run(self, script, **environment):
        """What the script prints on standard output. It must end without an error."""
        (self.folder / "script.m").write_text(f"1;\n{script}\n")
        options = ["--norc", "--no-history", "--quiet", "--path", self.toolbox]
        return sh("octave-cli", *options, "script.m", cwd=self.folder, env=os.environ | environment)

    def attempt(self, calls, first="", **environment):
        """For each call: its results by name, its printing, and its error's or warning's id."""
        names = [self.described(call).results for call in calls]
        lines = [
            f"ends{{end + 1}} = attempt({len(results)}, @() {call});"
            for call, results in zip(calls, names, strict=True)
        ]
        script = [ATTEMPT, first, "ends = {};", *lines, "save -v6 ends.mat ends"]
        self.run("\n".join(script), **environment)
        ends = [end[0, 0] for end in loadmat(self.folder / "ends.mat")["ends"][0]]
        return [
            SimpleNamespace(
                results=dict(zip(results, end["results"][0], strict=True)),
                **{key: "".join(end[key]) for key in ("id", "message", "printed")},
            )
            for end, results in zip(ends, names, strict=True)
        ]

    @staticmethod
    def described(call):
        called = re.match(r"\w+", call)[0]
        return next(f for name, f in FUNCTIONS.items() if called in (name, f.long_name))
