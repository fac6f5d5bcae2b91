"""The `g03` command. Exit status 0 is success, 1 a failed analysis, and 2 misuse or a bad file.

Each subcommand has a module, with `register(subparsers)`.
"""

import argparse
import contextlib
import functools
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence

from g03 import __version__
from g03._cli import audit, compare, explore, fit, glb, run
from g03._cli.options import with_lists_attached
from g03._common.notes import Caller, FileError, worded

_EXAMPLES = """examples:
  g03 fit examples/survey.csv -k 3 --rotation oblimin
  g03 glb examples/nine_tests.csv
  g03 audit examples/fit_rotate_score.f
  g03 run g03caf examples/g03cafe.d | g03 compare tests/reference/g03cafe.r -"""


def _complain(*parts: object) -> None:
    print("g03:", *(worded(part, Caller.COMMAND) for part in parts if part), file=sys.stderr)


@functools.cache
def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="g03",
        description="Factor analysis, and a drop-in for NAG's. Each command has its own --help.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"g03 {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (fit, explore, glb, audit, run, compare):
        command.register(commands)
    return parser


@contextlib.contextmanager
def _ending_in_order() -> Iterator[None]:
    """So that being told to stop leaves no copy of the data behind, and no process."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def main(argv: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(with_lists_attached(sys.argv[1:] if argv is None else argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _ending_in_order(), warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_: _complain("warning:", message)
            status: int = options.execute(options)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python would complain again when it flushes the closed pipe at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else error)
        return 2
    except FileError as error:
        _complain(f"{options.file}:" if "file" in options else "", error)
        return 2
    except (ValueError, ImportError) as error:
        _complain(error)
        return 1
    except MemoryError:
        _complain("out of memory")
        return 1
    except KeyboardInterrupt:
        return 130
    return status
