"""NAG's C interface: the same results as Fortran's, and failures in C's own terms."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from catalogue import DATA as OBSERVATIONS, EXITS, example
from nagc_calls import CALLS, FORTRAN_NAMES, PADDING, Interface
from support import DATA, NAG_MORE, SIX, close, synthetic_data
from toolchain import assert_agrees


@pytest.fixture(scope="module")
def c(library):
    return Interface(library)


@pytest.mark.parametrize("name", CALLS)
def test_rows_give_what_columns_give_and_padding_is_kept(c, name):
    routine, given = example(name)
    arguments = c.arguments(name)
    assert c.call(name, arguments).code == "NE_NOERROR" and routine(**given) == 0
    for key, value in arguments.items():
        expected = given.get(FORTRAN_NAMES.get(key, key))
        if isinstance(value, np.ndarray) and expected is not None:
            assert_agrees(value[..., : expected.shape[-1]], expected)
            assert (value[..., expected.shape[-1] :] == PADDING).all()


def has_a_c_form(name, changes):
    fortran_only = [key for key in changes if key.startswith("ld") or key == "lwk"]
    return name in CALLS and not fortran_only and changes.get("weight") not in ("X", "V")


@pytest.mark.parametrize(
    ("name", "changes", "ifail"),
    [row[:3] for row in EXITS if has_a_c_form(*row[:2]) and "IOP" not in row[3]],
)
def test_every_exit_of_fortran_has_a_code_and_no_fortran_name(c, name, changes, ifail):
    ended = c.call(name, c.arguments(name, **changes))
    assert ended.errnum == ifail and ended.code not in ("NE_NOERROR", "NE_INTERNAL_ERROR")
    assert not re.search(r"\b[A-Z]+\b|'.'|\w\(", ended.message)


@pytest.mark.parametrize("name", CALLS)
def test_each_stride_must_span_a_row_and_each_array_must_be_there(c, name):
    valid = c.arguments(name, **({"rotate": "R"} if name == "g03ccf" else {}))
    for key, value in valid.items():
        if key[:2] in ("td", "pd"):
            ended = c.call(name, valid | {key: 1})
            assert ended.code == ("NE_INT_ARG_LT" if key == "tde" else "NE_2_INT_ARG_LT")
            assert f"Constraint: {key} >= " in ended.message
            assert c.call(name, valid | {key: 2**62}).code == "NE_ARRAY_SIZE"
        elif isinstance(value, np.ndarray) and key not in ("wt", "sw", "s"):
            ended = c.call(name, valid | {key: None})
            assert ended.code == "NE_NULL_ARRAY" and f" {key} is null" in ended.message


NAN_AT_1_2 = np.where(np.arange(180).reshape(30, 6) == 8, np.nan, OBSERVATIONS)
FLAT = np.ones((20, 5))
CODES = [
    ("g03caf", {"matrix": "Q"}, "NE_BAD_PARAM", "Nag_DataCovar or Nag_MatCorr_Covar."),
    ("g03caf", {"nfac": 0}, "NE_INT_ARG_LT", "nfac = 0"),
    ("g03caf", {"nfac": 12}, "NE_2_INT_ARG_GT", "1 <= nfac <= nvar"),
    ("g03caf", {"n": 9}, "NE_2_INT_ARG_LE", "n > nvar"),
    ("g03caf", {"isx": np.arange(9)}, "NE_VAR_INCL_INDICATED", "isx chooses 8"),
    ("g03caf", {"x": np.ones((9, 9))}, "NE_MAT_RANK", "counted from 1"),
    ("g03caf", {"iop": [1, 0, 2, 5, 5]}, "NW_TOO_MANY_ITER", "options.max_iter = 2"),
    ("g03caf on data", {"x": NAN_AT_1_2}, "NE_NOT_FINITE", "x[1*tdx + 2] = nan"),
    ("g03caf on data", {"wt": -np.ones(30)}, "NE_NEG_WEIGHT_ELEMENT", "wt[0] = -1"),
    ("g03caf on data", {"wt": np.full(30, 0.1)}, "NE_OBSERV_LT_VAR", "weights > nvar"),
    ("g03baf", {"g": -1.0}, "NE_REAL_ARG_LT", "g = -1"),
    ("g03baf", {"maxit": 1}, "NE_ACC_ITER", "maxit = 1"),
    ("g03bdf", {"power": 1.0}, "NE_REAL_ARG_LE", "power > 1.0"),
    ("g03ccf", {"psi": np.zeros(6)}, "NE_REAL_ARRAY_INPUT", "psi[0] = 0"),
    ("g03bcf", {"stand": "U", "x": np.zeros((3, 2))}, "NE_NORM_ZERO_PTS", "stand = Nag_Norm "),
    ("g03bcf", {"stand": "N", "x": np.zeros((3, 2))}, "NE_LSQ_SCAL_ZERO_PTS", "yhat"),
    ("g03aaf", {"x": np.ones((10, 3))}, "NE_ZERO_EIGVALS", "of x is constant"),
    ("g03aaf", {"std": "X"}, "NE_BAD_PARAM", "scores = Nag_ScoresStand"),
    ("g02bxf", {"x": FLAT}, "NE_VAR_EQ_ZERO", "Column 1 of x"),
    ("g02bxf", {"x": FLAT.cumsum(0) * 1e200}, "NE_OVERFLOW", "v[0*tdv + 0]"),
]


@pytest.mark.parametrize(("name", "changes", "code", "words"), CODES)
def test_a_failure_has_its_code_and_speaks_in_c(c, name, changes, code, words):
    ended = c.call(name, c.arguments(name, **changes))
    assert ended.code == code and words in ended.message


def test_when_rounding_stops_all_progress_it_is_nw_cond_min_with_results(c):
    # Dependent to twelve digits. Which of these end in doubt is itself a matter of rounding.
    endings = set()
    for seed in range(12):
        x = synthetic_data(6, 2, n=30, seed=seed)
        x[:, 0] = x[:, 1:5].sum(axis=1) + 1e-12 * x[:, 0]
        arguments = c.arguments("g03caf on data", matrix="D", x=x, nfac=1, weight="U")
        ended = c.call("g03caf", arguments)
        endings.add((ended.code, ended.errnum))
        close(arguments["com"][:6] + arguments["psi"][:6], np.ones(6), 1e-12)
        assert arguments["fl"][:6, 0].all() and np.isfinite(arguments["stat"]).all()
    assert ("NW_COND_MIN", 7) in endings <= {("NE_NOERROR", 0), ("NW_COND_MIN", 7)}


@pytest.mark.parametrize(
    ("field", "value", "code"),
    [
        ("initialised", 0, "NE_OPT_NOT_INIT"),
        ("max_iter", 0, "NE_INVALID_INT_RANGE_1"),
        ("print_level", 3, "NE_BAD_PARAM"),
        ("outfile", b"x" * 512, "NE_BAD_PARAM"),
        ("outfile", b"/no/such/FOLDER(1)", "NE_NOT_APPEND_FILE"),
        ("outfile", b"/dev/full", "NE_WRITE_ERROR"),
        *(
            (field, value, "NE_INVALID_REAL_RANGE_EF")
            for field in ("optim_tol", "linesearch_tol", "step_max")
            for value in (-1.0, np.nan)
        ),
    ],
)
def test_a_bad_option_is_refused(c, field, value, code):
    options = c.options(list=1, **{field: value})
    assert c.call("g03caf", c.arguments("g03caf") | {"options": options}).code == code


def six_subjects(c, eps=1e-5, **fields):
    arguments = c.arguments("g03caf", x=SIX, n=220, m=6, nvar=6, nfac=2)
    arguments |= {"options": c.options(**fields), "eps": eps}
    return c.call("g03caf", arguments).code, arguments["psi"][:6]


@pytest.mark.parametrize("eps", [0.0, 1.0, np.nan, 0.45, 0.999])
def test_eps_is_any_real_in_range(c, eps):
    code, psi = six_subjects(c, eps)
    if 0 < eps < 1:
        assert code == "NE_NOERROR" and psi.min() == pytest.approx(eps, rel=1e-14)
    else:
        assert code == "NE_INVALID_REAL_RANGE_EF"


@pytest.mark.parametrize("fields", [{"linesearch_tol": 0.0}, {"step_max": 0.01}])
def test_the_line_search_options_cost_evaluations_but_keep_the_minimum(c, fields):
    assert six_subjects(c, max_iter=9)[0] == "NE_NOERROR"
    assert six_subjects(c, max_iter=9, **fields)[0] == "NW_TOO_MANY_ITER"
    close(six_subjects(c, **fields)[1], six_subjects(c)[1], 1e-6)


def test_threads_each_print_to_their_own_file(c, tmp_path):
    def monitored(level, index=0):
        path = tmp_path / f"{level}.{index}"
        fields = dict(max_iter=500, optim_tol=1e-3, outfile=bytes(path), print_level=level)
        six_subjects(c, list=level == c.lib.Nag_Soln_Iter, **fields)
        return path.read_text().replace(f" {path}", "    stdout")

    published = (DATA / "g03cac_monitor.r").read_text()
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(monitored, [c.lib.Nag_Soln_Iter] * 16, range(16))) == {published}
    assert monitored(c.lib.Nag_Soln) == published[published.rindex("\nIterations") :]


@pytest.mark.parametrize("table", NAG_MORE["x04caf"][:7], ids=lambda table: table["name"])
def test_a_matrix_prints_as_published_in_either_order(c, capfd, table):
    a, title = np.array(table["a"]), table["text"].splitlines()[0].strip()
    changes = dict(a=a, m=len(a), n=a.shape[1], matrix=table["matrix"], diag=table["diag"])
    by_rows = c.arguments("x04caf", title=title, **changes)
    c.call("x04caf", by_rows)
    c.call("x04caf", by_rows | dict(order=c.lib.Nag_ColMajor, a=a.T.copy(), pda=len(a)))
    assert c.call("x04caf", by_rows | {"order": 0}).code == "NE_BAD_PARAM"
    assert capfd.readouterr().out == 2 * (table["text"] + "\n")


@pytest.mark.parametrize("case", NAG_MORE["g02bxc"]["cases"])
def test_sx_leaves_out_a_column_of_the_published_correlations(c, case):
    wt = np.array(case["wt"] or [1.0] * 3)
    x = np.insert(case["x"], 1, np.nan, axis=1)
    arguments = c.arguments("g02bxf", n=3, m=4, x=x, weight=case["weight"], wt=wt)
    assert c.call("g02bxf", arguments | {"sx": np.array([1, 0, 2, 1])}).code == "NE_NOERROR"
    close(arguments["r"][np.triu_indices(3, 1)], case["r_upper_by_rows"], 1e-4)
    close(arguments["v"][np.triu_indices(3)], case["v_upper_by_rows"], 1e-3)
    close(arguments["sw"], [wt.sum()], 1e-12)
    assert c.call("g02bxf", arguments | {"sx": np.zeros(4, int)}).code == "NE_VAR_INCL_INDICATED"


def test_every_member_and_code_has_one_name(c):
    for pattern, value_of, name_of in [
        (r"\b(Nag_\w+)(?:,| =|\s+})", c.lib.x04nac, c.lib.x04nbc),
        (r"\bN[EW]_\w+", c.lib.x04ncc, c.lib.x04ndc),
    ]:
        for name in re.findall(pattern, c.text):
            assert value_of(name.encode()) == getattr(c.lib, name)
            assert c.ffi.string(name_of(getattr(c.lib, name))).decode() == name
        assert value_of(b"Nag_") == value_of(c.ffi.NULL) == -1 and not name_of(-1)


def test_codes_that_are_never_returned_are_known_by_name(c):
    names = """NE_NO_LICENCE NE_INT NE_INT_2 NE_NEG_WEIGHT NE_SW_LT_ONE NE_NEG_SX NE_POS_SX
        NE_INT_ARG_LE NE_NOT_WRITE_FILE NE_NOT_CLOSE_FILE"""
    for name in names.split():
        assert c.lib.x04ncc(name.encode()) == getattr(c.lib, name)


def test_the_handler_and_print_see_only_failures(c, capfd):
    told = []
    handler = c.ffi.callback(
        "void(const char *, int, const char *)",
        lambda _, code, name: told.append((code, c.ffi.string(name))),
    )
    fail = c.ffi.new("NagError *", {"handler": handler, "print": 1})
    c.call("g03baf", c.arguments("g03baf", stand="X"), fail)
    assert c.call("g03baf", c.arguments("g03baf"), fail).code == "NE_NOERROR"
    assert told == [(70, b"g03bac")]
    assert capfd.readouterr().err.count("g03bac: NE_BAD_PARAM") == 1


def test_nagerr_default_prints_and_stops(library, tmp_path):
    (tmp_path / "stop.c").write_text(
        '#include <nag.h>\nint main(void) { static Nag_E04_Opt options; puts("before");\n'
        'nag_opt_free(&options, "all", NAGERR_DEFAULT); puts("after"); return 0; }'
    )
    program = library.link(tmp_path / "stop.c", "cc", package="g03-nagc")
    done = subprocess.run([program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "before\n") and "NE_OPT_NOT_INIT" in done.stderr


@pytest.mark.parametrize("name", [name for name in CALLS if name != "x04caf"])
def test_each_allocation_may_fail_and_nothing_leaks(c, name):
    arguments = c.arguments(name)
    c.lib.watch_memory(1)
    c.lib.requests = c.lib.failing = 0
    assert c.call(name, arguments).code == "NE_NOERROR" and c.lib.requests > 0
    for failing in range(1, c.lib.requests + 1):
        c.lib.requests, c.lib.failing = 0, failing
        assert c.call(name, arguments).code == "NE_ALLOC_FAIL" and c.lib.live == 0
    c.lib.watch_memory(0)


def test_an_svd_that_fails_is_reported(c):
    @c.ffi.callback(f"void({'void *, ' * 12}int *lwork, int *info)")
    def failing(*arguments):
        c.ffi.cast("double *", arguments[11])[0] = 1
        arguments[13][0] = arguments[12][0] != -1

    arguments, working = c.arguments("g03bcf"), c.lib.swap_svd(failing)
    ended = c.call("g03bcf", arguments)
    c.lib.swap_svd(working)
    assert ended.code == "NE_SVD_NOT_CONV" and ended.message.startswith("A singular")


@pytest.mark.parametrize("name", CALLS)
def test_wild_arguments_end_in_a_code_and_spare_the_padding(c, name):
    """C cannot know an array's length, so no size is raised unless it is past all memory."""
    rng, codes, valid = np.random.default_rng(0), set(), c.arguments(name)
    reals = [0.0, -1.0, 1e-320, 1e170, -1.7e308, np.inf, np.nan]
    for _ in range(300):
        given = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in valid.items()}
        for key in rng.choice(list(given), rng.integers(1, 4), replace=False):
            value = given[key]
            if isinstance(value, np.ndarray) and rng.random() < 0.8:
                value.flat[0] = rng.choice(reals if value.dtype == float else [-1, 0, 2**62])
            elif isinstance(value, float):
                given[key] = rng.choice(reals)
            elif isinstance(value, int) and key[:2] in ("td", "pd"):
                given[key] = int(rng.choice([-(2**63), -1, 0, 2**63 - 1]))
            elif isinstance(value, int):
                wide = c.parameters(name[:5] + "c")[key].kind != "enum"
                given[key] = int(rng.choice([0, 1, value - 1, *[-1, -(2**63)] * wide]))
            else:
                given[key] = None
        codes.add(c.call(name, given).code)
        for value in given.values():
            if isinstance(value, np.ndarray) and value.ndim == 2:
                assert (value[:, -1] == PADDING).all()
    assert {"NE_NOERROR", "NE_NULL_ARRAY"} < codes and "NE_INTERNAL_ERROR" not in codes
