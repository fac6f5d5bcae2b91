"""G03CAF against factanal on every real case, and on request beside an earlier commit."""

import time
from collections import defaultdict
from contextlib import ExitStack, closing
from itertools import groupby
from typing import NamedTuple

import numpy as np
from benchmarks import earlier
from benchmarks.cases import Case, real_cases
from benchmarks.commits import built
from benchmarks.harness import PAUSE, ms, row, table
from benchmarks.plot import draw
from benchmarks.summary import Ratio, by_band
from benchmarks.worker import Timing, Worker, in_order, median_of_turns
from benchmarks.works import FACTANAL_BOUND, Outcome
from support import CORPUS, ROOT

R_TURN = 0.05  # seconds, which is a few runs of factanal on a small matrix
SAME_MINIMUM = 1e-4  # in F: well above what either program's stopping rule leaves


class Result(NamedTuple):
    case: Case
    factanal: Timing
    ours: Timing
    old: Timing | None = None

    @property
    def ratio(self):
        difference = self.ours.outcome.value - self.factanal.outcome.value
        value = np.nan if np.isnan(difference) else self.factanal.seconds / self.ours.seconds
        return Ratio(self.case.label, self.case.p, value, difference)

    @property
    def criteria(self):
        values = self.ours.outcome.value, self.factanal.outcome.value
        return ["failed" if np.isnan(value) else f"{value:.6f}" for value in values]


def _measure(r, workers, cases):
    """The cases of one matrix take each turn together, so that one pause after R serves all."""
    timings = defaultdict(list)
    for turn in range(earlier.TURNS):
        for case in cases:
            factanal = r.factanal(case.s, case.k)
            seconds = np.median(factanal(R_TURN, pause=0))
            timings[r, case.k].append(Timing(seconds, Outcome(factanal.value)))
        time.sleep(PAUSE)
        for case in cases:
            prepare = earlier.routine("g03caf", case)
            for worker in in_order(workers, turn):
                timings[worker, case.k].append(worker.turn(prepare, earlier.TURN))
    return [
        Result(case, *(median_of_turns(timings[side, case.k]) for side in (r, *workers)))
        for case in cases
    ]


def _print_case(result):
    case, ours, old = result.case, result.ours, result.old
    ratio = "" if np.isnan(result.ratio.value) else f"{result.ratio.value:.1f}x"
    cells = [ms(ours.seconds), ms(result.factanal.seconds), ratio, *result.criteria]
    if old:
        cells += [ms(old.seconds), f"{old.seconds / ours.seconds:.2f}", f"{old.outcome.value:.6f}"]
    row(case.name, case.p, case.k, *cells)


def _every_case(r, workers, cases):
    headings = ["Matrix", "p", "k", "g03caf", "factanal", "Ratio", "Our F", "R's F"]
    if len(workers) > 1:
        headings += ["Old g03caf", "Old over new", "Old F"]
    table("G03CAF against factanal on real matrices (medians)", *headings)
    results = []
    for _, of_one_matrix in groupby(cases, key=lambda case: case.name):
        for result in _measure(r, workers, list(of_one_matrix)):
            _print_case(result)
            results.append(result)
    return results


def _print_minima(results):
    headings = "Matrix", "p", "k", "Our F", "R's F", f"Below {FACTANAL_BOUND}"
    different = [result for result in results if abs(result.ratio.difference) > SAME_MINIMUM]
    lower = sum(result.ratio.difference < 0 for result in different)
    table(f"Different minima: {len(different)} cases, and ours is the lower in {lower}", *headings)
    for result in different:
        case = result.case
        row(case.name, case.p, case.k, *result.criteria, result.ours.outcome.n_below_bound)
    print(f"\nfactanal keeps each uniqueness at {FACTANAL_BOUND} or more. g03caf goes far lower.")


def _print_bands(ratios):
    headings = "p", "Cases", "Failed", "Median", "Quartiles", "Worst", "At"
    table("factanal's time over G03CAF's", *headings)
    for band, found in by_band(ratios).items():
        row(
            band,
            found.n_cases,
            found.n_failed,
            f"{found.median:.1f}x",
            f"{found.lower_quartile:.1f} to {found.upper_quartile:.1f}",
            f"{found.worst:.1f}x",
            found.worst_case,
        )


def _print_failures(results):
    theirs = [result.case.label for result in results if np.isnan(result.factanal.outcome.value)]
    ours = [
        f"{result.case.label} (IFAIL = {result.ours.outcome.ifail})"
        for result in results
        if result.ours.outcome.ifail
    ]
    print(f"\nfactanal failed on: {'; '.join(theirs) or 'none'}.")
    print(f"g03caf set IFAIL on: {'; '.join(ours) or 'none'}.")


def _chosen(cases, only):
    names = dict.fromkeys(case.name for case in cases)
    if unknown := [name for name in only if name not in names]:
        raise SystemExit(f"There is no matrix {unknown[0]}. Choose from: {' '.join(names)}")
    return [case for case in cases if case.name in only]


def real(r, against=None, only=None, plot=False):
    cases = _chosen(real_cases(r), only) if only else real_cases(r)
    if not CORPUS:
        print("\n../shared/reference/corpus.json is absent, so its cases are left out.")
    folders = [None, built(against)] if against else [None]
    with ExitStack() as stack:
        workers = [stack.enter_context(closing(Worker(folder))) for folder in folders]
        results = _every_case(r, workers, cases)
        ratios = [result.ratio for result in results]
        _print_minima(results)
        _print_bands(ratios)
        _print_failures(results)
        if plot:
            draw(ratios, ROOT / "docs" / "speed.png")
        if against:
            gains = [earlier.gain(result.case, result.ours, result.old) for result in results]
            earlier.print_gains(f"g03caf beside {against}", gains)
            earlier.other_work(workers, cases)
            if not only:
                earlier.other_sizes(workers)
