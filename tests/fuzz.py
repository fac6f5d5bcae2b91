"""Feeds the three parsers damaged copies of good files. Anything but a clean exit is a finding.

python tests/fuzz.py {run,fit,compare} SECONDS [SEED]
"""

import contextlib
import io
import itertools
import random
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from support import DATA, EXAMPLES

from g03._cli import main

PIECES = [
    *(bytes([c]) for c in b"\"',;\t|/!:*.-+eEdD019 \n\r#=\x00\xff\xa0\x1a\x0c"),
    *b"nan inf 1e308 -1e308 1e-320 1e999 1e200 1e-200 99999999999 -0".split(),
    *b"9* 0* 1.2.3 1,000 NA sep=; Total id".split(),
    *(b"\xef\xbb\xbf", b"\xff\xfe", "\u2212\xb2\u0661\u2028".encode(), b"9" * 5000, b"\n\n", b",,"),
]
SURVEY = b"\n".join(
    line[:30].rsplit(b",", 1)[0]
    for line in (EXAMPLES / "survey.csv").read_bytes().splitlines()[1:20]
)
SEEDS = {
    "run g03caf": [(EXAMPLES / name).read_bytes() for name in ("g03cafe.d", "weighted.d")],
    "run g03baf": [(EXAMPLES / "g03bafe.d").read_bytes()],
    "run g03ccf": [(EXAMPLES / "g03ccfe.d").read_bytes()],
    "fit": [
        b"who,a,b,c,d,e\n" + SURVEY,
        SURVEY.replace(b",", b";").replace(b".", b","),
        b'a b c "d e" f\n' + SURVEY.replace(b",", b" "),
        (EXAMPLES / "nine_tests.csv").read_bytes(),
        b",0,1,2\n0,1,.5,.4\n1,.5,1,.3\n2,.4,.3,1\n",
    ],
    "compare": [(DATA / "g03cafe.r").read_bytes(), b"1234.5671234.567-.5D+01 0.1-100\n.1.2\n"],
}
FIT_OPTIONS = [
    "fit -k 1 --starts 1 --json",
    "fit -k 1 --starts 1 --n-obs 50",
    "fit -k 1 --starts 1 --missing listwise --weights 2 --scores OUT",
    "fit -k 1 --starts 1 --missing pairwise --method minres --header",
    "fit -k 1 --starts 1 --no-header --columns 2-4",
    "glb",
    "glb --json --missing listwise",
]


def damaged(rng, text):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(min(len(text), rng.choice([60, len(text)])) + 1)
        end = start + rng.choice([0, 0, 1, 1, 4, 40, len(text)])
        piece, kind = rng.choice(PIECES), rng.random()
        if kind < 0.1:
            text = text.replace(text[start : start + 1] or b"?", piece[:20])
        else:
            text = (
                text[:start]
                + (piece if kind < 0.7 else text[start:end] * rng.randrange(3))
                + text[end:]
            )
    return text


def findings(target, seed, folder):
    """For ever: None for an input that ends cleanly, or else the input and its traceback."""
    rng, path, other = random.Random(seed), folder / "input", folder / "other"
    commands = [command for command in SEEDS if command.split()[0] == target]
    for command in itertools.cycle(commands):
        path.write_bytes(text := damaged(rng, rng.choice(SEEDS[command])))
        if target == "compare":
            other.write_bytes(rng.choice([text, damaged(rng, text)]))
            words = ["compare", str(path), str(other)]
        else:
            options = command if target == "run" else rng.choice(FIT_OPTIONS)
            words = [*(str(other) if w == "OUT" else w for w in options.split()), str(path)]
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                contextlib.redirect_stderr(io.StringIO()) as err,
                warnings.catch_warnings(),
            ):
                warnings.simplefilter("error")
                status = main(words)
            assert status != 1 or target != "compare" or other.read_bytes() != text
            assert not any(sign in err.getvalue() for sign in INTERNAL), err.getvalue()
            yield None
        except Exception:
            yield words[:-1], text, traceback.format_exc(limit=-2)


# Signs of a ValueError from inside Python or NumPy, which the command would print as its own.
INTERNAL = (
    "zip()",
    "literal",
    "convert",
    "broadcast",
    "unpack",
    "empty seq",
    "digits",
    "Eigenvalues did not",
    "domain",
    "JSON",
    "shape",
    "reduction",
)

if __name__ == "__main__":
    deadline, count, seen = time.monotonic() + float(sys.argv[2]), 0, set()
    with tempfile.TemporaryDirectory() as scratch:
        for found in findings(sys.argv[1], int(sys.argv[3]) if sys.argv[3:] else 0, Path(scratch)):
            count += 1
            if found and (place := found[2].splitlines()[-2]) not in seen:
                seen.add(place)
                print(found[0], found[1][:400], found[2], sep="\n", flush=True)
            if time.monotonic() > deadline:
                break
    print(f"{count} inputs, {len(seen)} kinds of finding")
