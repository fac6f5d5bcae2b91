"""The whole of `g03 fit` on a large file, against a process that only reads it with pandas."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.harness import minima, ms, row, table, timed
from support import synthetic_data

import g03

SIZE = 110e6  # bytes


def decimals():
    return pd.DataFrame(synthetic_data(50, 5, n=5000))


def ratings():
    x = synthetic_data(50, 5, n=5000)
    return pd.DataFrame(np.clip(np.rint(3 + (x - x.mean(0)) / x.std(0)), 1, 5).astype(int))


def export():
    """Quoted labels and some gaps."""
    frame = ratings().astype("Int64").mask(np.random.default_rng(0).random((5000, 50)) < 0.002)
    return frame.set_axis(pd.Index([f"Site {i % 9}, case {i}" for i in frame.index], name="who"))


def write(frame, path, size):
    text = frame.add_prefix("q").to_csv(index=bool(frame.index.name), lineterminator="\r\n")
    header, rows = text.encode().split(b"\n", 1)
    with path.open("wb") as file:
        file.writelines([header + b"\n", *[rows] * round(size / len(rows))])


def python(*words):
    subprocess.run([sys.executable, *words], stdout=subprocess.DEVNULL, check=True)


def peak_memory(*words):
    """From Linux's own record, since getrusage would count the parent's peak as the child's."""
    code = "from g03._cli import main; main(); print(open('/proc/self/status').read())"
    status = subprocess.check_output([sys.executable, "-c", code, *words], text=True)
    return f"{int(status.split('VmHWM:')[1].split()[0]) / 1024:.0f} MB"


def files(_):
    headings = "pandas", "g03 fit", "Ratio", "With --scores", "Ratio", "Memory", "At a quarter"
    table("110 MB of CSV, 50 variables, k = 5 (minima)", "Cells", *headings)
    compileall.compile_dir(Path(g03.__file__).parent, quiet=1)  # as pip has done for pandas
    with tempfile.TemporaryDirectory() as folder:
        path, scores = Path(folder, "in.csv"), Path(folder, "scores.csv")
        peer = "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", path
        fit = "fit", path, "-k", "5", "--missing", "listwise"
        scoring = *fit, "--scores", scores
        commands = peer, ("-m", "g03", *fit), ("-m", "g03", *scoring)
        for make in (decimals, ratings, export):
            write(make(), path, SIZE / 4)
            small = peak_memory(*scoring)
            write(make(), path, SIZE)
            theirs, ours, scored = minima(*(timed(python, *words) for words in commands))
            times = ms(ours), f"{ours / theirs:.2f}", ms(scored), f"{scored / theirs:.2f}"
            row(make.__name__, ms(theirs), *times, peak_memory(*scoring), small)


def workbooks(_):
    headings = "pandas", "g03 fit", "Ratio", "With a far cell", "Ratio to without"
    table("A workbook of 20,000 x 50, k = 5 (minima)", "Cells", *headings)
    compileall.compile_dir(Path(g03.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        plain, far = Path(folder, "plain.xlsx"), Path(folder, "far.xlsx")
        peer = "-c", "import sys, pandas; pandas.read_excel(sys.argv[1], engine='calamine')", plain
        for make in (decimals, ratings):
            with pd.ExcelWriter(plain, engine="openpyxl") as writer:
                pd.concat([make()] * 4).add_prefix("q").to_excel(writer, index=False)
                writer.sheets["Sheet1"]["AX1048576"].number_format = "0.00"
                writer.book.save(far)
                del writer.sheets["Sheet1"]["AX1048576"]
            commands = peer, *(("-m", "g03", "fit", path, "-k", "5") for path in (plain, far))
            theirs, ours, with_far = minima(*(timed(python, *words) for words in commands))
            times = ms(ours), f"{ours / theirs:.2f}", ms(with_far), f"{with_far / ours:.2f}"
            row(make.__name__, ms(theirs), *times)
