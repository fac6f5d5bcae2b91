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
    """What is not defined is NaN or None, or has no models, and the sample's notes say why."""

    kmo: Adequacy
    sphericity: Sphericity
    of_components: ParallelAnalysis | None
    of_factors: ParallelAnalysis | None
    map_test: MapTest | None
    fits: FitTable


def _why_no_inverse(sample: Sample) -> str:
    if sample.is_wide:
        return f"{sample.n_rows} observations of {sample.p} variables give a singular matrix."
    try:
        sample.definite_correlations()
    except ValueError as error:
        return Note(*error.args)
    return ""


def _no_sphericity(sample: Sample) -> Sphericity:
    return Sphericity(math.nan, sample.p * (sample.p - 1) // 2, math.nan)


def _sphericity(sample: Sample) -> Sphericity:
    """It was not asked for by name, so its lack is a note and no warning."""
    if sample.why_no_test or sample.has_sampling_weights:
        sample.notes.add(
            f"Bartlett's test of sphericity does not hold with {sample.why_not_normal}."
        )
        return _no_sphericity(sample)
    try:
        return sphericity(sample)
    except ValueError:  # for the reason that KMO's note gives
        return _no_sphericity(sample)


def _of_factors(sample: Sample, seed: int) -> ParallelAnalysis | None:
    try:
        return parallel_analysis(sample, kind="factors", seed=seed)
    except ValueError as error:
        sample.notes.add(Note("One guide is left out:", *error.args))
        return None


def explore(sample: Sample, most_factors: int | None, seed: int, inference: str) -> Exploration:
    def fits_by(method: str) -> FitTable:
        return fit_table(sample, most_factors, method, seed=seed, inference=inference)

    no_kmo = Adequacy(math.nan, np.full(sample.p, np.nan))
    if reason := sample.why_no_matrix:
        fits = fits_by("ml")
        sample.notes.doubt(Note("KMO, MAP and parallel analysis cannot be computed.", reason))
        return Exploration(no_kmo, _sphericity(sample), None, None, None, fits)

    of_components, partials = parallel_analysis(sample, seed=seed), map_test(sample)
    if not (reason := _why_no_inverse(sample)):
        fits, test, of_factors = fits_by("ml"), _sphericity(sample), _of_factors(sample, seed)
        return Exploration(kmo(sample), test, of_components, of_factors, partials, fits)

    lacking = "There is no KMO, test of sphericity"
    if sample.why_no_test:  # the correction serves minres as well as it does ML
        fits = fits_by("minres")
        lacking += " or parallel analysis of factors, and the fits are by minres, as"
    elif sample.is_wide:
        fits = fits_by("ml")
        lacking += ", parallel analysis of factors, chi-square or BIC, as"
    else:
        fits = FitTable([])
        lacking += ", parallel analysis of factors or ML fit, as"
    sample.notes.doubt(Note(lacking, reason))
    return Exploration(no_kmo, _no_sphericity(sample), of_components, None, partials, fits)
