"""C is handed no buffer that it cannot safely read or write."""

import numpy as np
import pytest
from catalogue import VALID

from g03._kernel.arguments import output_pointer, pointer

UNFIT = {
    "float32": np.zeros(4, np.float32),
    "swapped": np.zeros(4, np.dtype(float).newbyteorder()),
    "strided": np.zeros(8)[::2],
    "transposed": np.zeros((2, 3)).T,
    "unaligned": np.zeros(33, np.uint8)[1:].view(float),
}


@pytest.mark.parametrize("describe", [pointer, output_pointer])
@pytest.mark.parametrize("name", UNFIT)
def test_a_bare_pointer_is_only_to_plain_doubles(describe, name):
    with pytest.raises(TypeError, match="contiguous and aligned array of float64"):
        describe(UNFIT[name])


def test_a_read_only_map_is_read_but_not_written(tmp_path):
    np.save(tmp_path / "a.npy", [1.0, 2.0])
    mapped = np.load(tmp_path / "a.npy", mmap_mode="r")
    assert list(pointer(mapped)) == [1.0, 2.0]
    with pytest.raises(TypeError, match="read-only"):
        output_pointer(mapped)


@pytest.mark.parametrize("call", VALID)
def test_a_routine_refuses_a_read_only_array_or_leaves_it_unchanged(call):
    routine, arguments = VALID[call]
    for name in [name for name, value in arguments().items() if np.ndim(value)]:
        given = arguments()
        locked = given[name] = np.array(given[name])
        locked.flags.writeable, before = False, locked.tobytes()
        try:
            assert routine(**given) == 0
        except TypeError as error:
            assert str(error).startswith(f"{name} cannot be used")
        assert locked.tobytes() == before, name
