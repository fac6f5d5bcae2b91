"""The `g03` command. Exit status 0 is success, 1 a failed analysis, and 2 misuse or a bad file."""

import argparse
import os
import sys
from collections.abc import Sequence

from g03 import __version__
from g03._commands import compare, run
from g03._text import FileError


def _complain(problem: object) -> None:
    print(f"g03: {problem}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="g03", description="Factor analysis.")
    parser.add_argument("--version", action="version", version=f"g03 {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (run, compare):
        command.register(commands)
    options = parser.parse_args(argv)
    try:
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
        _complain(f"{options.file}: {error}" if "file" in options else error)
        return 2
    except MemoryError:
        _complain("out of memory")
        return 1
    except KeyboardInterrupt:
        return 130
    return status
