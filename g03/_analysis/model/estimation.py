"""From a sample to its unrotated model."""

from g03._analysis.model.fiml import estimate_from_patterns
from g03._analysis.model.moment_fit import estimate_from_moments
from g03._analysis.model.result import Model
from g03._analysis.model.solver import Settings
from g03._correlations.sample import Sample


def estimate(sample: Sample, settings: Settings) -> Model:
    if sample.incomplete:
        return estimate_from_patterns(sample, sample.incomplete, settings)
    return estimate_from_moments(sample, settings)
