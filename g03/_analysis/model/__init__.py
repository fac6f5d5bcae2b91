"""The factor model: fitting, rotating, scoring, reporting and storing it."""

from g03._analysis.model.result import Model as Model  # where older pickles look for it
