"""`g03 fit`: from a data file to the best solution."""

import argparse
import contextlib
import csv
import io
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

import g03
from g03._analysis.engine import METHODS, ROTATIONS
from g03._cli.progress import Progress
from g03._cli.reading import Observations, add_file_options, open_file, read_sample, show
from g03._data.files.output import replacing, spreadsheet_text
from g03._data.files.text import FileError

_PLOT_FORMATS = ("png", "svg", "pdf")

_EXAMPLES = """examples:
  g03 fit examples/survey.csv -k 3 --rotation oblimin
  g03 fit examples/survey.csv -k 3 --scores scores.csv --plot fit.png
  g03 fit examples/survey.csv -k 2 --columns 2-9 --method minres --json
  g03 fit examples/nine_tests.csv -k 3 --n-obs 211 --rotation varimax --normalize"""


def starts(text: str) -> int | str:
    return text if text == "auto" else int(text)


def _plot_format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower() or "png"


def _check_outputs(options: argparse.Namespace) -> None:
    if options.scores and options.n_obs is not None:
        raise FileError(None, "--scores needs observations, but --n-obs says that this is a matrix")
    if options.plot and _plot_format(options.plot) not in _PLOT_FORMATS:
        raise FileError(None, f"the name for --plot must end in .{', .'.join(_PLOT_FORMATS)}")
    paths = [path for path in (options.file, options.scores, options.plot) if path]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise FileError(None, "an output would overwrite the input or the other output")


@contextlib.contextmanager
def _readable_twice(path: str) -> Iterator[str]:
    if path != "-" and os.path.isfile(path):
        yield path
        return
    with tempfile.NamedTemporaryFile() as copy, contextlib.ExitStack() as stack:
        source = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        shutil.copyfileobj(source, copy)
        copy.flush()
        yield copy.name


def _write_scores(model: g03.Model, source: Observations, method: str, out: BinaryIO) -> None:
    """A row for each of the file's, empty where a value is missing."""
    label, coefficients = source.table.label, model.score_coefficients(method)
    headings = [] if label is None else [spreadsheet_text(source.table.names[label])]
    lines = [headings + model.factor_names]
    for rows, values, _ in source.chunks():
        for row, scores in zip(rows, model.standardised(values) @ coefficients, strict=True):
            names = [] if label is None else [spreadsheet_text(row.cells[label])]
            lines.append(names + ["" if np.isnan(score) else f"{score:.10g}" for score in scores])
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(lines)
        out.write(text.getvalue().encode())
        lines.clear()


def execute(options: argparse.Namespace) -> int:
    _check_outputs(options)
    if options.plot:
        from g03 import plot  # so that a missing matplotlib is reported before the work
    with contextlib.ExitStack() as stack:
        progress = stack.enter_context(Progress())
        scores = options.scores and stack.enter_context(replacing(options.scores))
        picture = options.plot and stack.enter_context(replacing(options.plot))
        path = stack.enter_context(_readable_twice(options.file)) if scores else options.file
        sample = read_sample(options, path, progress)
        progress.stage = f"Fitting {sample.p} variables"
        settings = options.method, options.rotation, options.lower, options.starts, options.seed
        model = g03.fit(sample, options.factors, *settings, normalize=options.normalize)
        if scores:
            progress.stage = "Writing scores"
            source = Observations.of(open_file(options, path), options)
            _write_scores(model, source, options.score_method, scores)
        if picture:
            progress.stage = "Plotting"
            simulations = 200 if sample.p <= 200 else 20
            analysis = g03.parallel_analysis(sample, n_simulations=simulations, seed=options.seed)
            plot.overview(model, analysis).savefig(
                picture, format=_plot_format(options.plot), dpi=120
            )
    show(options, model.to_dict, model.summary)
    return 0 if model.converged else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "fit",
        help="fit a factor model to a CSV file",
        description="Fits a factor model to observations or a matrix, and seeks the best minimum.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("-k", "--factors", type=int, required=True, metavar="K", help="the number of factors")
    add("--method", type=str.lower, choices=METHODS, default="ml", help="default: ml")
    add("--rotation", type=str.lower, choices=["none", *ROTATIONS], help="default: none")
    add("--normalize", action="store_true", help="Kaiser's normalisation while rotating")
    add("--lower", type=float, default=0.005, help="the bound on uniquenesses (default 0.005)")
    add("--starts", type=starts, default="auto", help="auto, or a number; 1 makes no search")
    add("--seed", type=int, default=0, help="for the starts (default 0)")
    add("--scores", metavar="OUT.csv", help="write each row's factor scores")
    add("--score-method", choices=("regression", "bartlett"), default="regression")
    add("--plot", metavar="OUT.png", help="draw loadings, scree and residuals; also .svg or .pdf")
    add_file_options(parser)
    parser.set_defaults(execute=execute)
