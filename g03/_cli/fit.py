"""`g03 fit`: from a data file to the best solution."""

import argparse
import contextlib
import importlib
import os
import re
import sys
from typing import Any, BinaryIO

import numpy as np

import g03
from g03._analysis.model.rotation import ROTATIONS
from g03._analysis.model.scores import scores_of
from g03._analysis.model.solver import METHODS, OTHER_NAMES
from g03._cli.options import add_file_options, add_inference_option, checked, whole
from g03._cli.reading import Reading, as_json, read
from g03._common.checks import fraction, real_number
from g03._common.defaults import LOWER, SCORE_METHODS
from g03._common.notes import FileError, Notes
from g03._common.progress import Progress
from g03._correlations.sample import Sample
from g03._data.blocks import Block
from g03._files.output import csv_line, csv_rows, identity, replacing
from g03._files.target import read_target

_PLOT_FORMATS = ("png", "svg", "pdf")
# Programs choose their reader by these, and would fail on CSV.
_NOT_CSV = re.compile(
    r"\.(xls[xmb]?|ods|z?sav|dta|parquet|feather|json|gz|bz2|xz|zst|zip)$", re.IGNORECASE
)

_EXAMPLES = """examples:
  g03 fit examples/survey.csv -k 3 --rotation oblimin --sort --hide 0.3
  g03 fit examples/survey.csv -k 3 --target examples/survey_target.csv --se
  g03 fit examples/survey.csv -k 3 --scores scores.csv --plot fit.png
  g03 fit examples/survey.csv -k 2 --columns 2-9 --method minres --json
  g03 fit examples/nine_tests.csv -k 3 --n-obs 211 --rotation varimax --normalize"""


def _starts(text: str) -> Any:
    return text if text == "auto" else whole(1)(text)


def _rotation(options: argparse.Namespace) -> str | None:
    rotation: str | None = options.rotation or ("target" if options.target else None)
    if (rotation == "target") != bool(options.target):
        raise FileError(None, "--rotation target needs --target, which goes with no other rotation")
    return rotation


def _target(options: argparse.Namespace, sample: Sample) -> list[list[float]] | None:
    if not options.target:
        return None
    try:
        return read_target(options.target, sample.variables, options.factors, options.encoding)
    except FileError:
        options.file = options.target  # which the message will name
        raise


def _plot_format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower() or "png"


def _check_outputs(options: argparse.Namespace) -> None:
    if options.scores and options.n_obs is not None:
        raise FileError(None, "--scores needs observations, but --n-obs says that this is a matrix")
    if options.scores and (ending := _NOT_CSV.search(options.scores)):
        raise FileError(
            None, f"--scores writes CSV, so its name should end in .csv, not {ending[0]}"
        )
    if options.plot and _plot_format(options.plot) not in _PLOT_FORMATS:
        raise FileError(None, f"the name for --plot must end in .{', .'.join(_PLOT_FORMATS)}")
    outputs = [path for path in (options.scores, options.plot) if path]
    files = [identity(options.file, sys.stdin), *(identity(path, sys.stdout) for path in outputs)]
    if len(set(files)) < len(files):
        raise FileError(None, "an output would overwrite the input or the other output")
    folder = os.path.join(os.path.realpath(options.file), "")
    if any(os.path.realpath(path).startswith(folder) for path in outputs if path != "-"):
        raise FileError(None, "an output in this folder would be read as part of its table")
    if options.target and identity(options.target, sys.stdin) in files:
        raise FileError(None, "the target must be a file of its own")


def _write_scores(model: g03.Model, method: str, reading: Reading, out: BinaryIO) -> None:
    """A row for each of the input's, so that the two line up. One with a gap has empty scores.

    Summaries at the foot have no row, nor blanks above them. One at the top keeps its place, and so
    does a row of means with a number or no name, which may be a person who was given them.
    """
    selection, screen = reading.selection, reading.screen
    assert selection and screen
    table, key, coefficients = selection.table, selection.key, model.score_coefficients(method)
    out.write(csv_line(([] if key is None else [table.names[key]]) + model.factor_names))

    def is_someone(block: Block, i: int, is_summary: bool) -> bool:
        name = block.keys[i] if block.keys else ""
        if is_summary:
            return screen.could_be_someone and (key is None or any(map(str.isdigit, name)))
        return bool(name) or not np.isnan(block.values[i]).all()

    unscored = b""  # the rows since the last respondent
    for block in table.read(selection.items, Notes(is_quiet=True), key):
        scores = scores_of(model, (block.values - model.mean) / model.std, method, coefficients)
        is_summary = np.isin(block.places, screen.summaries)
        scores[is_summary] = np.nan
        end = len(block)
        while end and not is_someone(block, end - 1, is_summary[end - 1]):
            end -= 1
        if end:
            out.write(unscored + csv_rows(scores[:end], block.keys[:end]))
            unscored = b""
        unscored += csv_rows(scores[end:], block.keys[end:])
    if not screen.summaries:
        out.write(unscored)


def _draw(model: g03.Model, sample: Sample, options: argparse.Namespace, out: BinaryIO) -> None:
    analysis = None if sample.why_no_matrix else g03.parallel_analysis(sample, seed=options.seed)
    g03.plot.overview(model, analysis).savefig(out, format=_plot_format(options.plot), dpi=120)


def execute(options: argparse.Namespace) -> int:
    _check_outputs(options)
    rotation = _rotation(options)
    if options.plot:
        importlib.import_module("g03.plot")  # so that a lack of matplotlib is told before the work
    with contextlib.ExitStack() as stack:
        progress = stack.enter_context(Progress())
        scores = options.scores and stack.enter_context(replacing(options.scores))
        picture = options.plot and stack.enter_context(replacing(options.plot))
        reading = stack.enter_context(read(options, progress))
        sample = reading.sample
        progress.stage = f"Fitting {sample.p} variables"
        model = g03.fit(
            sample,
            n_factors=options.factors,
            method=options.method,
            rotation=rotation,
            lower=options.lower,
            starts=options.starts,
            seed=options.seed,
            normalize=options.normalize,
            target=_target(options, sample),
            inference=options.inference,
        )
        if scores:
            progress.stage = "Writing scores"
            _write_scores(model, options.score_method, reading, scores)
        if picture:
            progress.stage = "Plotting"
            _draw(model, sample, options, picture)
    if options.json:
        report = as_json(model.to_dict())
    else:
        report = model.summary(sort=options.sort, hide=options.hide, se=options.se)
    print(report, file=sys.stderr if "-" in (options.scores, options.plot) else sys.stdout)
    return 0 if model.converged else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "fit",
        help="fit a factor model to a data file",
        description="Fits a factor model to observations or a matrix, and seeks the best minimum.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    size = checked(float, lambda number: real_number("it", number, 0))
    bound = checked(float, lambda number: fraction("it", number, zero=True))
    add("-k", "--factors", type=whole(1), required=True, metavar="K", help="the number of factors")
    add(
        "--method",
        type=str.lower,
        choices=[*METHODS, *OTHER_NAMES],
        default="ml",
        help="default: ml",
    )
    add_inference_option(parser)
    add("--rotation", type=str.lower, choices=["none", *ROTATIONS], help="default: none")
    add("--normalize", action="store_true", help="Kaiser's normalisation while rotating")
    add("--target", metavar="FILE", help="rotate to these loadings; an empty cell is free")
    add("--sort", action="store_true", help="group the variables by their largest loadings")
    add("--hide", type=size, default=0, metavar="SIZE", help="leave smaller loadings blank")
    add("--se", action="store_true", help="print standard errors of loadings and correlations")
    add("--lower", type=bound, default=LOWER, help=f"the bound on uniquenesses (default {LOWER})")
    add("--starts", type=_starts, default="auto", help="auto, or a number; 1 makes no search")
    add("--seed", type=whole(0), default=0, help="for the starts (default 0)")
    add("--scores", metavar="OUT.csv", help="write each row's factor scores; - for standard output")
    add("--score-method", choices=SCORE_METHODS, default="regression")
    add("--plot", metavar="OUT.png", help="draw loadings, scree and residuals; also .svg or .pdf")
    add_file_options(parser)
    parser.set_defaults(execute=execute)
