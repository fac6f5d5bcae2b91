"""Files that are not text, known by their first bytes: Excel, SPSS, Stata and Parquet."""

import os
import re

from g03._files.codes import Codes
from g03._files.delimited import Delimited, from_cells
from g03._files.matrix import find_matrix
from g03._files.parquet import open_parquet
from g03._files.spss_stata import open_spss, open_stata
from g03._files.text import FileError
from g03._files.typed import NUMBERS, Stored, TypedTable
from g03._files.workbook import open_workbook

_TYPED = {
    rb"\$FL[23]@\(#\)": open_spss,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": open_stata,
    rb"PAR1[\x00-\x08\x15-\x1f]": open_parquet,
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MOST_BESIDE = 15  # rows or columns of other statistics, stored with a matrix


def _as_matrix(stored: Stored) -> Delimited | None:
    """The table as cells, if it is about square and holds a matrix."""
    if stored.length is None or abs(stored.length - stored.kinds.count(NUMBERS)) > _MOST_BESIDE:
        return None
    file = from_cells(stored.as_rows())
    return file if find_matrix(file, insist=False) else None


def open_format(path: str, codes: Codes | None = None) -> Delimited | TypedTable | None:
    """None if the file should be read as text, as a pipe always is."""
    if path == "-" or not os.path.isfile(path):
        return None
    with open(path, "rb") as stream:
        start = stream.read(100)
    if start.startswith(_OLD_OFFICE):
        raise FileError(
            None,
            "this is an old Excel workbook (.xls), or one with a password. "
            "Save it as .xlsx without a password, or as CSV.",
        )
    if start.startswith(b"PK\x03\x04"):
        if b"opendocument" in start:
            raise FileError(None, "this is an OpenDocument file. Save it as .xlsx or CSV.")
        return open_workbook(path)
    for signature, opener in _TYPED.items():
        if re.match(signature, start):
            stored = opener(path)
            return _as_matrix(stored) or TypedTable(stored, codes or Codes())
    return None
