"""Each condition under each IFAIL code, and what IFAIL on entry does."""

import pickle

import numpy as np
import pytest
from support import NINE, OUTPUTS, arguments, changed, close, iop, run, solved, synthetic_data

import g03

DATA = synthetic_data(9, 3, n=40)
LWK_C = (5 * 81 + 33 * 9 - 4) // 2
LWK_D = 40 * 9 + 7 * 9 + 36


def failure(capsys, x, matrix="C", **changes):
    """The exit code and message of a call that must leave the outputs alone."""
    out = run(x, 3, matrix, ifail=-1, **changes)
    assert all(np.isnan(getattr(out, name)).all() for name in OUTPUTS)
    return out.ifail, capsys.readouterr().err


@pytest.mark.parametrize(
    ("matrix", "changes", "says"),
    [
        ("C", {"ldfl": 8}, "LDFL = 8 and NVAR = 9"),
        ("C", {"nvar": 1}, "NVAR >= 2"),
        ("C", {"n": 1}, "N = 1"),
        ("C", {"nfac": 0}, "NFAC = 0"),
        ("C", {"nfac": 10}, "NFAC = 10"),
        ("C", {"m": 8}, "M >= NVAR"),
        ("D", {"ldx": 39}, "LDX >= N"),
        ("S", {"ldx": 39}, "LDX >= N"),
        ("C", {"ldx": 8}, "LDX >= M"),
        ("X", {}, "MATRIX = 'D', 'S' or 'C'"),
        ("", {}, "MATRIX = ' '"),
        ("D", {"weight": "V"}, "WEIGHT = 'U' or 'W'"),
        ("S", {"weight": None}, "WEIGHT = 'U' or 'W'"),
        ("C", {"iop": iop(maxfun=0)}, "IOP(3) = 0"),
        ("C", {"iop": iop(acc=0)}, "IOP(4) = 0"),
        ("C", {"iop": iop(acc=16)}, "IOP(4) = 16"),
        ("C", {"iop": iop(eps=0)}, "IOP(5) = 0"),
        ("C", {"iop": iop(eps=16)}, "IOP(5) = 16"),
        ("C", {"lwk": LWK_C - 1}, f"LWK >= {LWK_C}"),
        ("D", {"lwk": LWK_D - 1}, f"LWK >= {LWK_D}"),
        ("S", {"n": 10, "lwk": LWK_C - 1}, f"LWK >= {LWK_C}"),
    ],
)
def test_a_broken_constraint_is_ifail_1(matrix, changes, says, routine, capsys):
    x = NINE if matrix == "C" else DATA
    code, message = failure(capsys, x, matrix, routine=routine, **changes)
    assert code == 1
    assert says in message
    assert f"routine {routine.__name__}: IFAIL =     1" in message


def test_the_least_values_that_nag_allows_are_accepted():
    solved(NINE, 3, n=10, lwk=LWK_C, iop=iop(acc=1, eps=1))
    solved(DATA, 3, "D", lwk=LWK_D, iop=iop(acc=15, eps=15))


@pytest.mark.parametrize("bad", [-1e-300, np.nan, np.inf])
def test_a_bad_weight_is_ifail_2(bad, routine, capsys):
    code, message = failure(capsys, DATA, "D", routine=routine, wt=changed(np.ones(40), 6, bad))
    assert code == 2
    assert "WT(7)" in message


@pytest.mark.parametrize("changes", [{"isx": [1] * 8 + [0]}, {"isx": [-1] + [1] * 8}, {"nvar": 8}])
def test_a_wrong_count_in_isx_is_ifail_3(changes, routine, capsys):
    code, message = failure(capsys, NINE, routine=routine, **changes)
    assert code == 3
    assert "ISX" in message


def test_too_little_weight_is_ifail_3(routine, capsys):
    assert failure(capsys, DATA, "D", routine=routine, wt=np.zeros(40))[0] == 3


def test_observations_must_outnumber_variables(definite_routine, capsys):
    assert failure(capsys, NINE, routine=definite_routine, n=9)[0] == 1
    nine = changed(np.zeros(40), slice(18), 0.5)
    assert failure(capsys, DATA, "D", routine=definite_routine, wt=nine)[0] == 3


@pytest.mark.parametrize(
    ("matrix", "x", "says"),
    [
        ("D", changed(DATA, (4, 2), np.nan), "X(5,3) = nan"),
        ("S", changed(DATA, (0, 8), -np.inf), "X(1,9) = -inf"),
        ("C", changed(NINE, (1, 5), np.inf), "X(2,6) = inf"),
        ("C", np.asfortranarray(changed(NINE, (1, 5), np.inf)), "X(2,6) = inf"),
        ("C", changed(NINE, (3, 3), np.nan), "X(4,4) = nan"),
        ("D", changed(DATA, (slice(None), [1, 6]), 0.1), "constant in columns 2, 7."),
        ("C", changed(NINE, (2, 2), 0), "column 3"),
        ("C", changed(NINE, (2, 2), -1), "column 3"),
        ("S", DATA * 1e200, "outside the range"),
    ],
)
def test_unusable_values_are_ifail_4(matrix, x, says, routine, capsys):
    code, message = failure(capsys, x, matrix, routine=routine)
    assert code == 4
    assert says in message


SUMMED = changed(DATA, (slice(None), 7), DATA[:, 1] - 3 * DATA[:, 4])


@pytest.mark.parametrize(
    ("matrix", "x", "says"),
    [
        ("D", SUMMED, "columns 2, 5, 8 are linearly dependent"),
        ("D", SUMMED + 1e9, "columns 2, 5, 8 are linearly dependent"),
        ("C", np.cov(SUMMED.T), "columns 2, 5, 8 are linearly dependent"),
        ("C", changed(NINE, (0, 1), -0.99), "indefinite"),
        ("C", changed(NINE, (0, 1), 1e300), "indefinite"),
    ],
)
def test_a_matrix_that_is_not_definite_is_ifail_4(matrix, x, says, definite_routine, capsys):
    code, message = failure(capsys, x, matrix, routine=definite_routine)
    assert code == 4
    assert says in message


def test_messages_number_the_columns_as_x_does(capsys):
    assert "columns 2, 5, 8" in failure(capsys, SUMMED, "D", nvar=8, isx=[0] + [1] * 8)[1]


def test_running_out_of_evaluations_is_ifail_6_with_results(routine):
    out = run(NINE, 3, routine=routine, iop=iop(maxfun=2))
    assert out.ifail == 6
    assert all(np.isfinite(getattr(out, name)).all() for name in OUTPUTS)


def test_more_evaluations_never_give_a_worse_point():
    values = [run(NINE, 3, iop=iop(maxfun=limit)).stat[0] for limit in range(1, 10)]
    close(values[0], 0.08635756, 1e-8)  # NAG's published start
    assert (np.diff(values) <= 1e-15).all()


def test_maxfun_is_no_failure_once_acc_is_met():
    assert run(NINE, 3, iop=iop(maxfun=5, acc=1)).ifail == 0
    assert run(NINE, 3, iop=iop(maxfun=5, acc=9)).ifail == 6


def test_when_rounding_stops_all_progress_it_is_ifail_7_with_results():
    # Dependent to twelve digits. Which of these end in doubt is itself a matter of rounding.
    fits = []
    for seed in range(12):
        x = synthetic_data(8, 2, n=100, seed=seed)
        fits.append(
            run(changed(x, (slice(None), 0), x[:, 1:5].sum(axis=1) + 1e-12 * x[:, 0]), 1, "D")
        )
    assert 7 in {out.ifail for out in fits} <= {0, 7}
    assert all(np.isfinite(getattr(out, name)).all() for out in fits for name in OUTPUTS)


def test_too_many_variables_are_refused_at_once(routine, capsys):
    given = arguments(NINE, 3) | {"nvar": 20001, "m": 20001, "n": 30000, "ifail": -1}
    assert routine(**given | {"ldx": 20001, "ldfl": 20001}) == -999
    assert "NVAR = 20001" in capsys.readouterr().err


def test_a_soft_failure_prints_nags_lines(capsys):
    assert failure(capsys, NINE, nfac=12) == (
        1,
        " ** On entry, NFAC = 12 and NVAR = 9.\n"
        " ** Constraint: 1 <= NFAC <= NVAR.\n"
        " ** ABNORMAL EXIT from NAG Library routine g03caf: IFAIL =     1\n"
        " ** NAG soft failure - control returned\n",
    )


def test_ifail_1_is_silent(capsys):
    assert run(NINE, 3, nfac=12, ifail=1).ifail == 1
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("entry", [0, 2, -13])
def test_any_other_ifail_raises(entry, capsys):
    box = np.array([entry], dtype=np.int32)
    with pytest.raises(g03.NagError, match="NFAC = 12") as caught:
        run(NINE, 3, nfac=12, ifail=box)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.ifail, error.routine, box[0]) == (1, "g03caf", 1)
    assert capsys.readouterr().err.endswith(" ** NAG hard failure - execution terminated\n")


def test_results_are_written_before_a_hard_exit():
    given = arguments(NINE, 3, iop=iop(maxfun=1), ifail=0)
    with pytest.raises(g03.NagError):
        g03.g03caf(**given)
    assert np.isfinite(given["fl"]).all()
