"""Lists what a program may rely on, as one line for each fact.

Run as a script with a release on the path, it prints the record of that release. Its argument is
the root of that release's source.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

import g03
from g03._cli import _parser, main

MODULES = ["g03", "g03.correg", "g03.mv", "g03.plot", "g03.sklearn", "g03.testing"]
MODULES += [f"g03.naginterfaces.{name}" for name in ("base.utils", "library.correg", "library.mv")]
SURVEY = str(Path(__file__).resolve().parents[1] / "examples" / "survey.csv")
MACROS_OF_G03_H = {
    r"G03_NAME\((\w+)\)": r"\1",
    r"G03_IN\((.*?)\)": r"const g03_int \1",
    r"G03_OUT\((.*?)\)": r"g03_int \1",
    r"G03_LENGTHS_\d": "...",
}


def public_objects():
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def parameters(name, function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # a class that keeps a built-in constructor
        return
    for place, p in enumerate(found):
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {p.name} in place {place}"
        if p.kind != p.POSITIONAL_ONLY:
            yield f"{name} takes {p.name} by name"
        if p.default is not p.empty:
            yield f"{name} defaults {p.name} to {p.default!r}"


def calls():
    for name, value in public_objects():
        yield f"{name} exists"
        if callable(value):
            yield from parameters(name, value)
        if inspect.isclass(value):
            bases = [base for base in value.__mro__[:-1] if base.__module__ == "builtins"]
            yield from (f"{name} derives from {base.__name__}" for base in bases)
            for method, function in inspect.getmembers(value, inspect.isfunction):
                if not method.startswith("_"):
                    yield from parameters(f"{name}.{method}", function)


def keys(name, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{name} has {key}"
            yield from keys(f"{name}.{key}", inner)
    elif isinstance(value, list) and value:
        yield from keys(name, value[0])


def results():
    x = np.genfromtxt(SURVEY, delimiter=",", skip_header=1, usecols=range(1, 10))
    x = x[np.isfinite(x).all(axis=1)]
    corr, model = np.corrcoef(x, rowvar=False), g03.fit(x, 2, rotation="oblimin")
    factor = g03.mv.factor("D", len(x), x, 9, [1] * 9, 2, [0] * 5)
    varimax = g03.mv.rot_orthomax("S", 1, factor.fl)
    found = {
        "fit": model,
        "Moments": g03.Moments().update(x),
        "bootstrap": g03.bootstrap(model, x, 50),
        "classify": g03.classify(corr, len(x), varimax.flr),
        "fit_many": g03.fit_many([corr], 2),
        "fit_table": g03.fit_table(x, 2),
        "glb": g03.glb(corr),
        "kmo": g03.kmo(x),
        "parallel_analysis": g03.parallel_analysis(x, n_simulations=20),
        "sphericity": g03.sphericity(x),
        "NagError": g03.NagError("g03caf", 1, ""),
        "mv.NagValueError": g03.mv.NagValueError(""),
        "mv.NagAlgorithmicWarning": g03.mv.NagAlgorithmicWarning(""),
        "mv.factor": factor,
        "mv.rot_orthomax": varimax,
        "mv.rot_procrustes": g03.mv.rot_procrustes("N", "U", factor.fl, varimax.flr),
        "mv.rot_promax": g03.mv.rot_promax("S", varimax.flr, varimax.r, 3),
        "testing.compare_output": g03.testing.compare_output("1", "1"),
    }
    for name, result in found.items():
        inherited = dir(Exception) if isinstance(result, Exception) else ()
        for attribute in set(dir(result)).difference(inherited):
            if not attribute.startswith("_"):
                yield f"{name}() has {attribute}"
        if isinstance(result, tuple):
            yield f"{name}() unpacks as {', '.join(result._fields)}"
    yield from keys("to_dict()", model.to_dict())
    yield f"to_frame() has the columns {', '.join(model.to_frame().columns)}"


def flags(parser=None, name="g03"):
    place = 0
    for action in (parser or _parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                yield from flags(inner, f"{name} {command}")
            continue
        place += not action.option_strings
        for flag in action.option_strings or [f"argument {place}"]:
            yield f"{name} takes {flag}" + " alone" * (action.nargs == 0)
            yield from (f"{name} takes {flag} as {choice}" for choice in action.choices or ())
            if action.default not in (None, argparse.SUPPRESS):
                yield f"{name} defaults {flag} to {action.default!r}"


def outputs():
    with tempfile.TemporaryDirectory() as folder:
        scores = Path(folder, "scores.csv")
        for command, *more in (["fit", "-k", "2", "--scores", str(scores)], ["explore"], ["glb"]):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert main([command, SURVEY, "--json", *more]) == 0
            yield from keys(f"g03 {command} --json", json.loads(printed.getvalue()))
        yield f"g03 fit --scores is headed {scores.read_text().splitlines()[0]}"


def symbols(root):
    """From the sources. test_library.py holds the built library's exports to its header."""
    header = "".join(path.read_text() for path in (root / "csrc/include").glob("*.h"))
    header = re.sub(r"(?s)/\*.*?\*/", "", header)
    for macro, meaning in MACROS_OF_G03_H.items():
        header = re.sub(macro, meaning, header)
    yield from (f"libg03 exports {name}" for name in re.findall(r"\b[gx]0\w+_\b", header))
    for name, arguments in re.findall(r"(\w+)\(([^()]*)\);", header):
        yield f"g03.h declares {name}({' '.join(arguments.split())})"
    module = re.sub(r"&\s*", "", (root / "csrc/fortran/nag_library.f90").read_text())
    for long, short in re.findall(r"(nagf_\w+) => (\w+)", module):
        yield f"nag_library calls {short} {long}"
    for name, arguments in re.findall(r"(?:subroutine|function) (\w+)\((.*)\)", module):
        yield f"nag_library declares {name}({' '.join(arguments.split())})"


def facts(root):
    kinds = {"calls": calls, "results": results, "flags": flags, "outputs": outputs}
    return kinds | {"symbols": lambda: symbols(root)}


if __name__ == "__main__":
    record = {kind: sorted(set(find())) for kind, find in facts(Path(sys.argv[1])).items()}
    print(json.dumps(record, indent=1))
