"""`g03 fit`: from a data file to the best solution."""

import argparse
import contextlib
import functools
import os
from typing import Any

import g03
from g03._analysis.model.rotation import ROTATIONS
from g03._analysis.model.solver import METHODS
from g03._cli.progress import Progress
from g03._cli.reading import add_file_options, open_table, read, regular_file, show
from g03._cli.scores import write_scores
from g03._cli.target import read_target
from g03._common.checks import real_number
from g03._correlations.sample import Sample
from g03._files.output import replacing
from g03._files.text import FileError

_PLOT_FORMATS = ("png", "svg", "pdf")

_EXAMPLES = """examples:
  g03 fit examples/survey.csv -k 3 --rotation oblimin --sort --hide 0.3
  g03 fit examples/survey.csv -k 3 --target examples/survey_target.csv --se
  g03 fit examples/survey.csv -k 3 --scores scores.csv --plot fit.png
  g03 fit examples/survey.csv -k 2 --columns 2-9 --method minres --json
  g03 fit examples/nine_tests.csv -k 3 --n-obs 211 --rotation varimax --normalize"""


def starts(text: str) -> int | str:
    return text if text == "auto" else int(text)


def size(text: str) -> float:
    return real_number("--hide", float(text), 0)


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
    if options.plot and _plot_format(options.plot) not in _PLOT_FORMATS:
        raise FileError(None, f"the name for --plot must end in .{', .'.join(_PLOT_FORMATS)}")
    paths = [path for path in (options.file, options.scores, options.plot) if path]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise FileError(None, "an output would overwrite the input or the other output")
    if options.target and os.path.realpath(options.target) in map(os.path.realpath, paths):
        raise FileError(None, "the target must be a file of its own")


def execute(options: argparse.Namespace) -> int:
    _check_outputs(options)
    rotation = _rotation(options)
    if options.plot:
        from g03 import plot  # so that a missing matplotlib is reported before the work
    with contextlib.ExitStack() as stack:
        progress = stack.enter_context(Progress())
        scores = options.scores and stack.enter_context(replacing(options.scores))
        picture = options.plot and stack.enter_context(replacing(options.plot))
        path = stack.enter_context(regular_file(options.file))
        reading = read(options, path, progress)
        sample = reading.sample
        progress.stage = f"Fitting {sample.p} variables"
        settings = options.method, rotation, options.lower, options.starts, options.seed
        target = _target(options, sample)
        model = g03.fit(
            sample, options.factors, *settings, normalize=options.normalize, target=target
        )
        if scores:
            progress.stage = "Writing scores"
            write_scores(model, options.score_method, open_table(options, path), reading, scores)
        if picture:
            progress.stage = "Plotting"
            has_scree = not sample.incomplete or sample.incomplete.saturated.converged
            analysis = g03.parallel_analysis(sample, seed=options.seed) if has_scree else None
            plot.overview(model, analysis).savefig(
                picture, format=_plot_format(options.plot), dpi=120
            )
    summary = functools.partial(model.summary, sort=options.sort, hide=options.hide, se=options.se)
    show(options, model.to_dict, summary)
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
    add("--target", metavar="FILE", help="rotate to these loadings; an empty cell is free")
    add("--sort", action="store_true", help="group the variables by their largest loadings")
    add("--hide", type=size, default=0, metavar="SIZE", help="leave smaller loadings blank")
    add("--se", action="store_true", help="print standard errors of loadings and correlations")
    add("--lower", type=float, default=0.005, help="the bound on uniquenesses (default 0.005)")
    add("--starts", type=starts, default="auto", help="auto, or a number; 1 makes no search")
    add("--seed", type=int, default=0, help="for the starts (default 0)")
    add("--scores", metavar="OUT.csv", help="write each row's factor scores")
    add("--score-method", choices=("regression", "bartlett"), default="regression")
    add("--plot", metavar="OUT.png", help="draw loadings, scree and residuals; also .svg or .pdf")
    add_file_options(parser)
    parser.set_defaults(execute=execute)
