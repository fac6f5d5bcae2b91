import itertools

import pytest
from fuzz import SEEDS, findings


@pytest.mark.parametrize("target", SEEDS)
def test_damaged_files_end_in_a_result_or_a_message(target, tmp_path):
    assert not list(filter(None, itertools.islice(findings(target, 0, tmp_path), 300)))
