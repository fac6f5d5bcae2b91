"""The present code beside an earlier commit, on the work for which R has no turn."""

from functools import partial

import numpy as np
from benchmarks import works
from benchmarks.cases import Case
from benchmarks.harness import ms, row, table
from benchmarks.problems import problem
from benchmarks.summary import QUESTIONNAIRES, Ratio, by_band, within
from benchmarks.worker import in_order, median_of_turns
from support import arguments

TURNS = 5
TURN = 0.02  # seconds. Short, since the machine's speed drifts.
# Work that makes many fits has fewer turns, and takes each matrix at one k.
LONG_TURNS, LONG_K = 3, 5
HEADINGS = "p", "Cases", "Geometric mean", "Median", "Worst", "At", "Largest difference", "At"


def routine(name, case):
    """With default options. A failure comes back as IFAIL."""
    return partial(works.routine, name, arguments(np.asfortranarray(case.s), case.k, ifail=1))


def _samples(case, count):
    """Normal rows with the case's correlations, since a published matrix comes without its own."""
    rng, root = np.random.default_rng(0), np.linalg.cholesky(case.s)
    return (rng.standard_normal((case.n, case.p)) @ root.T for _ in range(count))


def _search(case):
    return partial(works.search, case.s, case.k, case.n)


def _bootstrap(case):
    return partial(works.bootstrap, next(_samples(case, 1)), case.k)


def _fit_many(case):
    stack = np.array([np.corrcoef(x, rowvar=False) for x in _samples(case, works.REPLICATES)])
    return partial(works.fit_many, stack, case.k)


def _glb(case):
    return partial(works.glb, case.s)


def _side_by_side(workers, prepare, turns):
    timings = {worker: [] for worker in workers}
    for turn in range(turns):
        for worker in in_order(workers, turn):
            timings[worker].append(worker.turn(prepare, TURN))
    return [median_of_turns(timings[worker]) for worker in workers]


def gain(case, new, old):
    difference = np.max(np.abs(new.outcome.value - old.outcome.value))
    value = np.nan if np.isnan(difference) else old.seconds / new.seconds
    return Ratio(case.label, case.p, value, difference)


def print_gains(title, gains):
    table(f"{title}: old time over new", *HEADINGS)
    for band, found in by_band(gains).items():
        row(
            band,
            found.n_cases,
            f"{found.geometric_mean:.2f}",
            f"{found.median:.2f}",
            f"{found.worst:.2f}",
            found.worst_case,
            f"{found.largest_difference:.0e}",
            found.most_different_case,
        )
    if failed := [found.label for found in gains if np.isnan(found.value)]:
        print(f"\nNo ratio, since a fit failed: {'; '.join(failed)}.")


def _compare(workers, title, make, cases, turns):
    # All are made first, since that may wake this process's BLAS threads.
    prepared = [make(case) for case in cases]
    gains = [
        gain(case, *_side_by_side(workers, prepare, turns))
        for case, prepare in zip(cases, prepared, strict=True)
    ]
    if gains:
        print_gains(title, gains)


def other_work(workers, cases):
    """`workers` has the present code, and then the earlier."""
    cases = within(QUESTIONNAIRES, cases)
    some = [case for case in cases if case.k == LONG_K]
    _compare(workers, "g03caf_gls", partial(routine, "g03caf_gls"), cases, TURNS)
    _compare(workers, "g03.fit's search", _search, some, LONG_TURNS)
    _compare(workers, "g03.bootstrap", _bootstrap, some, LONG_TURNS)
    _compare(workers, "g03.fit_many", _fit_many, some, LONG_TURNS)


def other_sizes(workers):
    table("At the sizes of `ml` and `glb`", "Work", "p", "Old", "New", "Ratio", "Difference")
    for name, make, sizes in (
        ("g03caf", partial(routine, "g03caf"), (500, 1000)),
        ("g03.glb", _glb, (9, 24, 135, 500)),
    ):
        for p in sizes:
            s, k = problem(p)
            case = Case(name, k, s, 5 * p)
            new, old = _side_by_side(workers, make(case), TURNS)
            found = gain(case, new, old)
            times = ms(old.seconds), ms(new.seconds), f"{found.value:.2f}"
            row(name, p, *times, f"{found.difference:.0e}")
