"""Feeds the readers damaged copies of good files. Anything but a clean exit is a finding.

python tests/fuzz.py {run,fit,compare,audit,scan,gzip,xlsx,sav,dta,parquet} SECONDS [SEED]

For `scan`, any difference between the compiled reader and the careful one is a finding too.
"""

import contextlib
import gzip
import io
import itertools
import random
import shutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path
from unittest import mock

from support import DATA, EXAMPLES

from g03._cli import main
from g03._common.notes import FileError, Notes
from g03._data.cells import Vocabulary
from g03._data.columns import Classifier
from g03._files import delimited, scanner
from g03._files.grid import GridTable

PIECES = [
    *(bytes([c]) for c in b"\"',;\t|/!:*.-+eEdD019 \n\r#=\x00\xff\xa0\x1a\x0c"),
    *b"nan inf 1e308 -1e308 1e-320 1e999 1e200 1e-200 99999999999 -0".split(),
    *b'9* 0* 1.2.3 1,000 NA sep=; Total id TRUE no low -99 1d2 "" ,,,,,'.split(),
    *(b"\xef\xbb\xbf", b"\xff\xfe", "\u2212\xb2\u0661\u2028".encode(), b"9" * 5000, b"\n\n", b",,"),
]
SURVEY = b"\n".join(
    line[:30].rsplit(b",", 1)[0]
    for line in (EXAMPLES / "survey.csv").read_bytes().splitlines()[1:20]
)
FIELD = "export_two_headers", "footer_mean_sd", "likert_words", "true_false", "matrix_apa"
SEEDS = {
    "run g03caf": [(EXAMPLES / name).read_bytes() for name in ("g03cafe.d", "weighted.d")],
    "run g03baf": [(EXAMPLES / "g03bafe.d").read_bytes()],
    "run g03ccf": [(EXAMPLES / "g03ccfe.d").read_bytes()],
    "fit": [
        b"who,a,b,c,d,e\n" + SURVEY,
        SURVEY.replace(b",", b";").replace(b".", b","),
        b'a b c "d e" f\n' + SURVEY.replace(b",", b" "),
        (EXAMPLES / "nine_tests.csv").read_bytes(),
        *((DATA / "field" / f"{name}.csv").read_bytes() for name in FIELD),
        b",0,1,2\n0,1,.5,.4\n1,.5,1,.3\n2,.4,.3,1\n",
    ],
    "compare": [(DATA / "g03cafe.r").read_bytes(), b"1234.5671234.567-.5D+01 0.1-100\n.1.2\n"],
    **{
        f"audit {source.suffix}": [source.read_bytes()]
        for pattern in ("fit_rotate_score.*", "naginterfaces_factor.py")
        for source in sorted(EXAMPLES.glob(pattern))
    },
}
FORMATS = "gzip", "xlsx", "sav", "dta", "parquet"
TARGETS = "run", "fit", "compare", "audit", "scan", *FORMATS
FIT_OPTIONS = [
    "fit -k 1 --starts 1 --json",
    "fit -k 1 --starts 1 --n-obs 50",
    "fit -k 1 --starts 1 --missing listwise --weights 2 --scores OUT",
    "fit -k 1 --starts 1 --missing pairwise --method minres --header",
    "fit -k 1 --starts 1 --no-header --columns 2-4",
    "fit -k 1 --missing listwise --na -99,3 --levels Disagree,Neutral,Agree --scores OUT",
    "glb",
    "glb --rows 3-20 --id 1",
    "glb --matrix",
    "glb --observations --missing pairwise",
    "glb --encoding cp1251",
    "glb --json --missing listwise",
    "glb --missing pairwise --reverse 2",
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


def saved_as(kind, path):
    if kind == "gzip":
        return gzip.compress(SEEDS["fit"][0], mtime=0)
    import pandas as pd
    import pyreadstat

    frame = pd.read_csv(DATA / "field" / "footer_mean_sd.csv").dropna().tail(25)
    writers = {
        "xlsx": lambda: frame.to_excel(path, index=False),
        "sav": lambda: pyreadstat.write_sav(frame, path, missing_ranges={"q1": [5]}),
        "dta": lambda: frame.to_stata(path, version=118),
        "parquet": lambda: frame.to_parquet(path, compression=None),
    }
    writers[kind]()
    return path.read_bytes()


def damaged_binary(rng, content):
    """Mostly inside what is compressed, or in place, since a shift or a checksum ends it early."""
    if content.startswith(b"\x1f\x8b") and rng.random() < 0.5:
        return gzip.compress(damaged(rng, gzip.decompress(content)))
    if content.startswith(b"PK") and rng.random() < 0.9:
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
            victim = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 10])
            for name in old.namelist():
                new.writestr(
                    name, damaged(rng, old.read(name)) if name == victim else old.read(name)
                )
        return packed.getvalue()
    changed = bytearray(content)
    for _ in range(rng.choice([1, 2, 8])):
        changed[rng.randrange(len(changed))] = rng.choice([0, 127, 255, rng.randrange(256)])
    return bytes(changed) if rng.random() < 0.9 else damaged(rng, content)


def damaged_table(rng):
    """A sound start, which sets the layout, and then rows of every kind of cell."""
    delimiter, decimal = rng.choice([",.", ";,", "\t.", " .", "|,"])
    odd = 'NA|.|-99|low|HIGH|"2"|"a""b"|1e3|-.5|+7.|12345678901234567890|#|Total|\xe9|'
    has_label, ending = rng.random() < 0.5, rng.choice(["", "", delimiter])

    def line(oddness):
        cells = ["p" if has_label else "1", f"{rng.gauss(0, 9):.2f}", "3", "TRUE", "note"]
        cells = [rng.choice(odd.split("|")) if rng.random() < oddness else cell for cell in cells]
        cells = rng.choice([cells] * 20 + [[""] * 5, []]) if oddness else cells
        return (delimiter.join(cells).replace(".", decimal) + ending + "\n").encode()

    start = delimiter.join("abcde").encode() + b"\n" + b"".join(line(0) for _ in range(14))
    rest = b"".join(line(0.15) for _ in range(30))
    return (
        start + rng.choice([rest, damaged(rng, rest)]),
        rng.choice([[1, 2], [3, 0, 1], [0, 1, 2, 3, 4]]),
        rng.randrange(5),
    )


def both_paths(text, columns, label, path):
    """All that is read from a file with the compiled reader, and without it."""

    def read():
        try:
            notes = Notes(is_quiet=True)
            vocabulary = Vocabulary(["-99", "2"], ["low", "high"])
            table = GridTable(delimited.open_text(str(path)), vocabulary, notes)
            codings = {j: Classifier(table).coding(j) for j in columns}
            return [
                (b.values.tobytes(), list(b.places), repr(b.strays), b.keys, b.captions)
                for b in table.read(codings, notes, label)
            ], notes.all
        except FileError as error:
            return str(error)

    path.write_bytes(text)
    with mock.patch.multiple(delimited, _FIRST_CELLS=10, _FIRST_LINES=12):
        quick = read()
        with mock.patch.object(scanner._Compiled, "read"):
            return quick, read()


def differences(rng, path):
    while True:
        table = damaged_table(rng)
        try:
            quick, careful = both_paths(*table, path)
            assert quick == careful
            yield None
        except Exception:
            yield table[1:], table[0], traceback.format_exc(limit=-2)


def findings(target, seed, folder):
    """For ever: None for an input that ends cleanly, or else the input and its traceback."""
    rng, path, other = random.Random(seed), folder / "input", folder / "other"
    if target == "scan":
        yield from differences(rng, path)
    if target in FORMATS:
        seeds, damage = {target: [saved_as(target, folder / f"seed.{target}")]}, damaged_binary
    else:
        seeds, damage = {name: SEEDS[name] for name in SEEDS if name.startswith(target)}, damaged
    for command in itertools.cycle(seeds):
        path.write_bytes(text := damage(rng, rng.choice(seeds[command])))
        if target == "compare":
            other.write_bytes(rng.choice([text, damaged(rng, text)]))
            words = ["compare", str(path), str(other)]
        elif target == "audit":
            words = ["audit", str(path.replace(path.with_suffix(command.split()[1])))]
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
            ours = err.getvalue().partition("damaged")[0]  # a library's reason may follow
            assert not any(sign in ours for sign in INTERNAL), err.getvalue()
            yield None
        except Exception:
            yield words[:-1], text, traceback.format_exc(limit=-2)


# Signs of a ValueError from inside Python or NumPy, which the command would print as its own.
INTERNAL = (
    "zip()",
    "literal",
    "not convert",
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
    scratch = Path(tempfile.mkdtemp(prefix="fuzz-", dir="."))  # which outlives a crash
    for found in findings(sys.argv[1], int(sys.argv[3]) if sys.argv[3:] else 0, scratch):
        count += 1
        if found and (place := found[2].splitlines()[-2]) not in seen:
            seen.add(place)
            Path(f"finding-{sys.argv[1]}-{count}").write_bytes(found[1])
            print(found[0], found[1][:400], found[2], sep="\n", flush=True)
        if time.monotonic() > deadline:
            break
    shutil.rmtree(scratch)
    print(f"{count} inputs, {len(seen)} kinds of finding")
