"""Arrays, frames and tables become blocks of rows. Their columns are judged, and rows screened."""

import sys

from g03._common import notes

# Where older pickles look for the classes of warnings.
sys.modules[f"{__name__}.doubts"] = sys.modules[f"{__name__}.checks"] = notes
