import itertools

import pytest
from fuzz import FORMATS, TARGETS, findings
from support import trials


@pytest.mark.parametrize("target", TARGETS)
def test_damaged_files_end_in_a_result_or_a_message(target, tmp_path):
    count = 30 if target in FORMATS else 100 if target == "fit" else 300  # a fit takes longer
    count = trials(count // 3, count)
    assert list(itertools.islice(findings(target, 0, tmp_path), count)) == [None] * count
