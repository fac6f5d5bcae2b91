"""`g03.map_test`: Velicer's minimum average partial."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from g03._analysis.report import brief
from g03._common.words import named
from g03._correlations.intake import sample_from
from g03._correlations.sample import Sample, diagnosis
from g03._kernel.arguments import Reals, output_pointer, reals
from g03._kernel.call import run
from g03._kernel.host import ffi, lib


class MapTest(NamedTuple):
    """The result of `g03.map_test`."""

    n_factors: int
    """The number of components at which the values are least."""
    values: Reals
    """The mean squared partial correlation, after 0, 1, 2, ... components."""

    def __repr__(self) -> str:
        return brief(self)


def _average_partials(sample: Sample) -> Reals:
    sample.require_matrix()
    if sample.p < 2:
        raise ValueError("Velicer's test needs two or more variables")
    values, involved = np.empty(sample.p), np.zeros(sample.p, dtype=bool)
    count, defect = ffi.new("isize *"), ffi.new("int *")
    run(
        lib.g03_map_run,
        sample.is_wide,
        *sample.values.shape,
        reals(sample.values),
        reals(sample.weights),
        output_pointer(values),
        count,
        defect,
        output_pointer(involved, "bool[]"),
    )
    if defect[0] != lib.G03_SOUND:
        raise ValueError(diagnosis(defect[0], 0, named(sample.variables, involved)))
    if not (count[0] and np.isfinite(values[: count[0]]).all()):
        raise ValueError("this is no covariance matrix: it has correlations far outside -1 to 1")
    return values[: count[0]].copy()


def map_test(
    data: Any = None,
    *,
    cov: Any = None,
    weights: Any = None,
    missing: str = "raise",
    correlation: str = "pearson",
    sampling_weights: Any = None,
    ordered: Any = None,
) -> MapTest:
    """Velicer's test: how many principal components leave the smallest partial correlations.

    Singular and indefinite matrices are accepted, and so are wide data.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    cov, weights, missing, correlation, sampling_weights, ordered
        As for `g03.fit`.

    Returns
    -------
    MapTest
        `values`, the mean squared partial correlation after 0, 1, ..., p - 1 components, and
        `n_factors`, where they are least. The values end early if the components leave some
        variable no positive variance, as they do at the rank of a singular matrix.

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    DataWarning
        If the values end before they have begun to rise.

    Examples
    --------
    >>> import numpy as np, g03
    >>> test = g03.map_test(cov=np.where(np.eye(6), 1, 0.5))
    >>> test.n_factors, test.values[:2].round(4).tolist()
    (1, [0.25, 0.04])
    """
    sample = sample_from(
        data,
        cov,
        None,
        weights,
        missing,
        correlation,
        needs_n=False,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    values = _average_partials(sample)
    best = int(np.argmin(values))
    if best == len(values) - 1 < sample.p - 1 and values[best] > sample.p * lib.x02ajf_run():
        sample.notes.doubt(
            f"Velicer's test ends at {best}, before its values rise: one more component leaves "
            "some variable no variance. There may be more factors than that."
        )
    return MapTest(best, values)
