"""The file that `--scores` writes: a row for each of the input's, so that the two line up."""

from typing import BinaryIO

import numpy as np

import g03
from g03._analysis.model.scores import scores_of
from g03._cli.reading import Reading
from g03._files.output import csv_line, csv_rows
from g03._files.protocol import Table


def write_scores(
    model: g03.Model, method: str, table: Table, reading: Reading, out: BinaryIO
) -> None:
    """A row that `Model.scores` leaves NaN has empty scores.

    Summaries at the foot have no row, nor blanks above them. One at the top keeps its place.
    """
    coefficients, label = model.score_coefficients(method), reading.label
    out.write(csv_line(([] if label is None else [table.names[label]]) + model.factor_names))
    summaries = np.asarray(reading.sample.summaries)
    unscored = b""  # the rows since the last respondent
    for block, labels in table.read(reading.columns, label):
        scores = scores_of(model, (block.values - model.mean) / model.std, method, coefficients)
        is_summary = np.isin(block.places, summaries)
        scores[is_summary] = np.nan
        end = len(scores)
        while end and (
            is_summary[end - 1]
            or (np.isnan(block.values[end - 1]).all() and not (labels and labels[end - 1]))
        ):
            end -= 1
        if end:
            out.write(unscored)
            out.write(csv_rows(scores[:end], labels[:end]))
            unscored = b""
        unscored += csv_rows(scores[end:], labels[end:])
    if not summaries.size:
        out.write(unscored)
