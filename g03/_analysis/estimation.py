"""From a sample to its unrotated model."""

from g03._analysis.engine import Settings
from g03._analysis.fiml import estimate_from_patterns
from g03._analysis.model import Model
from g03._analysis.moment_fit import estimate_from_moments
from g03._data.sample import Sample


def estimate(sample: Sample, settings: Settings) -> Model:
    if sample.incomplete:
        return estimate_from_patterns(sample, sample.incomplete, settings)
    return estimate_from_moments(sample, settings)
