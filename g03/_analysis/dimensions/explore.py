"""Every guide to the number of factors, as far as a sample bears each."""

import math
from dataclasses import dataclass

import numpy as np

from g03._analysis.dimensions.adequacy import Adequacy, Sphericity, kmo, sphericity
from g03._analysis.dimensions.average_partial import MapTest, map_test
from g03._analysis.dimensions.fit_table import FitTable, fit_table
from g03._analysis.dimensions.parallel import ParallelAnalysis, parallel_analysis
from g03._common.notes import Note
from g03._correlations.sample import Sample


@dataclass(frozen=True)
class Exploration:
    """What is not defined is NaN, or has no models, and the sample's notes say why."""

    kmo: Adequacy
    sphericity: Sphericity
    parallel_analysis: ParallelAnalysis
    map_test: MapTest
    fits: FitTable


def _why_no_inverse(sample: Sample) -> str:
    if sample.is_wide:
        return f"{sample.n_rows} observations of {sample.p} variables give a singular matrix."
    try:
        sample.definite_correlations()
    except ValueError as error:
        return Note(*error.args)
    return ""


def explore(sample: Sample, most_factors: int | None) -> Exploration:
    analysis, partials = parallel_analysis(sample), map_test(sample)  # of any matrix
    adequacy = Adequacy(math.nan, np.full(sample.p, np.nan))
    test = Sphericity(math.nan, sample.p * (sample.p - 1) // 2, math.nan)
    if sample.why_no_test:
        sample.notes.add(
            f"{sample.why_no_test}, so normal theory does not hold, and there is no test of "
            "sphericity, chi-square or BIC."
        )
    if not (reason := _why_no_inverse(sample)):
        adequacy, fits = kmo(sample), fit_table(sample, most_factors)
        test = test if sample.why_no_test else sphericity(sample)
    elif sample.why_no_test:  # with no test to give, ML has nothing that minres lacks
        fits = fit_table(sample, most_factors, "minres")
        sample.notes.doubt(Note("There is no KMO, and the fits are by minres, as", reason))
    elif sample.is_wide:
        fits = fit_table(sample, most_factors)
        sample.notes.doubt(
            Note("There is no KMO, test of sphericity, chi-square or BIC, as", reason)
        )
    else:
        fits = FitTable([])
        sample.notes.doubt(Note("There is no KMO, test of sphericity or ML fit, as", reason))
    return Exploration(adequacy, test, analysis, partials, fits)
