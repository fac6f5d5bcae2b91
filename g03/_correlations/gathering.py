"""Reducing a source to a Sample, by the treatment of gaps and the kind of correlation."""

from collections.abc import Collection

from g03._common.notes import warn
from g03._common.words import listed
from g03._correlations.accumulator import Accumulator, accumulate
from g03._correlations.contingency import Tables
from g03._correlations.fiml import Incomplete
from g03._correlations.gaps import (
    FREQUENCIES,
    WIDE_WITH_GAPS,
    by_column,
    missing_error,
    too_few_rows,
    worst_gaps,
)
from g03._correlations.patterns import Patterns
from g03._correlations.polychoric import correlate
from g03._correlations.sample import Sample, complete_rows
from g03._data.blocks import as_real, chunks, joined, weights_of
from g03._data.screen import SEEN_WHOLE, Screen
from g03._data.source import Block, Matrix, Rows

MISSING = ("raise", "listwise", "pairwise", "fiml")
CORRELATIONS = ("pearson", "polychoric")

_GAP_NOTES = {
    "listwise": "Left out the rows with missing values ({}).",
    "pairwise": "Values are missing ({}). Each pair uses the rows that have both.",
    "fiml": "Values are missing ({}). The likelihood uses all the others, and takes the gaps to be "
    "missing at random.",
}


def why_rows_are_needed(missing: str, correlation: str) -> str:
    """The setting that a matrix or moments cannot serve, if there is one."""
    if correlation == "polychoric":
        return "correlation='polychoric'"
    return "missing='fiml'" if missing == "fiml" else ""


def of_matrix(matrix: Matrix, n: float) -> Sample:
    return Sample(matrix.labels, n, matrix.values, notes=list(matrix.notes))


def _summarised(moments: Accumulator) -> Sample:
    mean, std, corr = moments.summary()
    sample = Sample(moments.labels, moments.n_obs, corr, mean, std)
    if moments.missing == "pairwise" and moments.missing_counts.any():
        sample.missing, sample.pairwise_covariances = "pairwise", moments._pairwise_covariances()
    return sample


def of_moments(moments: Accumulator) -> Sample:
    counts = moments.missing_counts
    if moments.missing == "raise" and counts.any():
        raise missing_error(moments.variables, counts)
    sample = _summarised(moments)
    if counts.any():
        sample.notes.append(_GAP_NOTES[sample.missing].format(by_column(moments.variables, counts)))
        sample.shortage = "" if sample.is_pairwise else worst_gaps(moments.variables, counts)
    return sample


def _gathered(screen: Screen, missing: str) -> tuple[Accumulator | None, Block | None]:
    """The rows if they are few or may be wide data, and otherwise their moments."""
    moments, kept, size = None, list[Block](), 0
    for block in screen.blocks():
        # The last block stays, in case it is the only one.
        if moments or (size > SEEN_WHOLE and _usable_rows(screen, missing) > len(screen.columns)):
            moments = moments or Accumulator(missing)
            for earlier in (*kept, block):
                moments.merge(accumulate(earlier, screen.labels, missing))
            kept.clear()
        else:
            kept.append(block)
            size += block.values.size
    return moments, joined(kept) if kept else None


def _shortage(screen: Screen, missing: str, is_weighted: bool) -> str:
    if screen.incomplete.count and screen.n_rows <= len(screen.columns):
        return WIDE_WITH_GAPS
    if screen.incomplete.count and missing == "listwise":
        return worst_gaps(screen.variables, screen.gaps[screen.columns])
    return FREQUENCIES if is_weighted else ""


def _conclude(screen: Screen, missing: str) -> None:
    """Once the last block is seen."""
    for doubt in screen.doubts:
        warn(doubt)
    if screen.incomplete.count and missing == "raise":
        is_wide = screen.n_rows <= len(screen.columns)
        raise missing_error(screen.variables, screen.gaps[screen.columns], is_wide)


def _usable_rows(screen: Screen, missing: str) -> int:
    return screen.n_rows - (0 if missing == "pairwise" else screen.incomplete.count)


def _by_moments(screen: Screen, missing: str) -> Sample:
    moments, kept = _gathered(screen, missing)
    _conclude(screen, missing)
    by_pairs = bool(screen.incomplete.count) and missing == "pairwise"
    usable = _usable_rows(screen, missing)
    is_weighted = kept is not None and kept.weights is not None and (kept.weights % 1).any()
    shortage = _shortage(screen, missing, bool(is_weighted))
    if usable < 2:
        raise too_few_rows(usable, shortage)
    if kept and usable <= len(screen.columns) and not by_pairs:
        kept = complete_rows(kept) if screen.incomplete.count else as_real(kept)
        sample = Sample(screen.labels, float(weights_of(kept).sum()))
    else:
        if kept:
            moments = accumulate(kept, screen.labels, "pairwise" if by_pairs else "listwise")
        assert moments
        if moments.n_obs <= 1 and not by_pairs:
            raise too_few_rows(moments.n_obs, FREQUENCIES)
        sample = _summarised(moments)
    sample.rows, sample.shortage = None if by_pairs else kept, shortage
    return sample


def _by_tables(screen: Screen, missing: str) -> Sample:
    if missing == "fiml":
        raise ValueError(
            "missing='fiml' is for Pearson's correlations. With polychoric ones, use "
            "missing='pairwise'."
        )
    tables = None
    for block in screen.blocks():
        tables = tables or Tables(screen.variables)
        for chunk in chunks(block):
            tables.add(complete_rows(chunk) if missing == "listwise" else chunk)
    _conclude(screen, missing)
    usable, shortage = _usable_rows(screen, missing), _shortage(screen, missing, False)
    if usable < 2 or not tables:
        raise too_few_rows(usable, shortage)
    found = correlate(tables)
    sample = Sample(screen.labels, found.n, found.corr, found.mean, found.std, ordinal=found)
    sample.missing = missing if screen.incomplete.count else "listwise"
    sample.shortage = shortage
    if found.pushed:
        sample.doubt(
            "Empty cells push these correlations towards 1 or -1, and the data hardly determine "
            f"them: {found.pushed}. Merge rare values, or leave out one item of each pair."
        )
    return sample


def _by_patterns(screen: Screen) -> Sample:
    patterns = None
    for block in screen.blocks():
        patterns = (patterns or Patterns(screen.variables)).add(block)
    _conclude(screen, "fiml")
    if not patterns:
        raise too_few_rows(0, "")
    rows, names = Incomplete(patterns), screen.variables
    moments = rows.start
    sample = Sample(screen.labels, rows.n, moments.corr, moments.mean, moments.std)
    sample.incomplete, sample.missing = rows, "fiml"
    if patterns.n_blank:
        sample.notes.append(f"Left out {_rows(patterns.n_blank)} with no values.")
    if rows.unseen_pairs:
        pairs = listed([f"{names[i]} with {names[j]}" for i, j in rows.unseen_pairs], 20)
        sample.doubt(
            f"No row has both values of {pairs}. Each such pair costs the test a degree of "
            "freedom, and its correlation in the matrix is arbitrary."
        )
    if not rows.saturated.converged and rows.n > len(names):
        sample.doubt(f"{rows.why_unsaturated()} There is then no test of fit.")
    return sample


def _rows(count: int) -> str:
    return f"{count} row{'s' * (count > 1)}"


def of_rows(
    rows: Rows, missing: str, leave_out: Collection[str] = (), correlation: str = "pearson"
) -> Sample:
    """`leave_out` is as for `Screen`. To allow only "rows" says that the user chose the columns."""
    screen = Screen(rows, leave_out, chosen=bool(leave_out) and "columns" not in leave_out)
    if correlation == "polychoric":
        sample = _by_tables(screen, missing)
    else:
        sample = _by_patterns(screen) if missing == "fiml" else _by_moments(screen, missing)

    notes, incomplete = [*rows.notes, *screen.notes, *screen.doubts], screen.incomplete
    gaps = by_column(screen.variables, screen.gaps[screen.columns])
    if incomplete.count and sample.missing == "listwise":
        where = incomplete.text(rows.place)
        notes.append(f"Left out {_rows(incomplete.count)} with missing values ({gaps}): {where}.")
    elif incomplete.count:
        notes.append(_GAP_NOTES[sample.missing].format(gaps))
    sample.notes[:0] = notes
    sample.head = screen.head[:50, screen.columns]
    sample.identifiers, sample.summaries = screen.identifiers, screen.summaries
    if sample.is_wide and screen.n_rows > sample.p:
        usable = _usable_rows(screen, missing)
        sample.doubt(f"Only {usable} of {screen.n_rows} rows are complete. {sample.shortage}")
    return sample
