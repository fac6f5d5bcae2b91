"""NAG's MATLAB toolbox, as installed and run by Octave."""

import itertools
import re
import shutil

import numpy as np
import pytest
from catalogue import EXITS, VALID, assert_matches_nag, example
from octave_calls import FUNCTIONS, Code, Octave, call_text, literal
from support import DATA, EXAMPLES, NAG, NAG_MORE, SIX, close, synthetic, synthetic_data, trials
from toolchain import assert_agrees, at_one_width, sh

pytestmark = at_one_width

CALLS = [name for name in VALID if name[:5] in FUNCTIONS and not name.startswith("g03caf_")]
FORMS = [
    dict(long=long, old=old, pairs=pairs, integer=integer)
    for long, old, pairs in itertools.product([False, True], repeat=3)
    for integer in ("nag_int", "int32", "double")
]
USABLE = {("g03ca", 6), ("g03ba", 3)}
WARNINGS_ON = "nag_issue_warnings(true);"


@pytest.fixture
def octave(library, tmp_path):
    return Octave(library, tmp_path)


def squeezed(end):
    return {name: np.squeeze(value) for name, value in end.results.items()}


def names(message, argument):
    return re.search(rf"\b{argument}\b", message.split(": ", 1)[1], re.IGNORECASE)


@pytest.mark.parametrize("name", CALLS)
def test_every_form_gives_nags_results_and_pythons(octave, name):
    routine, given = example(name)
    ends = octave.attempt([call_text(name, given, **form) for form in FORMS])
    assert routine(**given) == 0
    for end in ends:
        assert (end.id, end.printed) == ("", ""), end.message
        assert end.results["ifail"].dtype == np.int64
        out = squeezed(end)
        assert out.pop("ifail") == 0
        if name in NAG:
            assert_matches_nag(name, out)
        if name == "g03aaf":
            for key, atol in [("e", 5e-5), ("p", 5e-5), ("v", 5e-4)]:
                close(out[key], NAG_MORE[name][key], atol)
        for key, value in out.items():
            assert value.shape == np.squeeze(given[key]).shape
            assert_agrees(value, np.squeeze(given[key]))


def test_results_are_columns_and_inputs_are_left_as_they_were(octave):
    octave.run(f"""
        [e, stat, com, psi, res] = {call_text("g03caf", example("g03caf")[1])};
        assert(cellfun(@iscolumn, {{e, stat, com, psi, res}}));
        x = [1 0; 0 2; 1 1];
        shared = x;
        centred = g03bc('Z', 'S', x, x);
        assert(centred, x - mean(x), 1e-15);
        assert(shared, [1 0; 0 2; 1 1]);
        s = [0 0];
        assert(g03aa('C', 'Z', x, [1 1], s, 2), var(x), 1e-15);
        assert(s, [0 0]);
        assert(g03aa('C', 'Z', x, [1 1], [], 2), var(x)', 1e-15);
        g03za(x, 2, [1 1], [1 1], [0 0]);
        assert(ans, x);
    """)


@pytest.mark.parametrize("name", CALLS)
def test_given_sizes_take_a_corner_of_larger_arrays(octave, name):
    routine, given = example(name)
    padded = {
        key: np.pad(value, (0, 2), constant_values=7) if isinstance(value, np.ndarray) else value
        for key, value in given.items()
    }
    [sized] = octave.attempt([call_text(name, padded)])
    assert routine(**given) == 0
    for key in set(sized.results) - {"ifail", *FUNCTIONS[name[:5]].required}:
        assert_agrees(np.squeeze(sized.results[key]), np.squeeze(given[key]))


def error_exits():
    """The catalogue's exits that the toolbox can reach, and the text of each call."""
    exits = [
        (name, changes, ifail, words)
        for name, changes, ifail, words in EXITS
        if name in CALLS and not all(key.startswith(("ld", "lwk")) for key in changes)
        if not words.startswith("LD")
    ]
    assert {name[:5] for name, *_ in exits} == set(FUNCTIONS)
    calls = [call_text(name, example(name, **changes)[1], old=True) for name, changes, *_ in exits]
    return exits, calls


def test_every_error_exit_has_its_identifier_and_ifail(octave):
    exits, calls = error_exits()
    for (name, changes, ifail, words), end in zip(exits, octave.attempt(calls), strict=True):
        assert f"ifail = {ifail}: " in end.message and words in end.message
        if (name[:5], ifail) not in USABLE:
            assert end.id == (f"NAG:error_p{ifail}" if ifail > 0 else f"NAG:error_n{-ifail}")
            continue
        routine, given = example(name, **changes)
        out = squeezed(end)
        assert end.id == "NAG:warning" and out.pop("ifail") == routine(**given) == ifail
        for key, value in out.items():
            assert_agrees(value, np.squeeze(given[key]))


def test_after_nag_issue_warnings_every_exit_is_a_warning_with_ifail(octave):
    exits, calls = error_exits()
    ends = octave.attempt(calls, WARNINGS_ON)
    for (name, changes, ifail, words), end in zip(exits, ends, strict=True):
        assert end.id == "NAG:warning" and f"ifail = {ifail}: " in end.message
        assert words in end.message and end.results.pop("ifail").item() == ifail
        given = example(name, **changes)[1]
        for key, value in squeezed(end).items():
            if (name[:5], ifail) in USABLE:
                assert value.size and np.isfinite(value).all()
            elif key in FUNCTIONS[name[:5]].required:
                np.testing.assert_array_equal(value, np.squeeze(given[key]))
            elif key == "iter":
                assert value == 0
            else:
                assert np.isnan(value).all()
                assert value.shape in [(0, 0), np.squeeze(given[key]).shape]


def test_a_failures_results_have_their_shapes_unless_a_size_is_refused(octave):
    singular, huge = octave.attempt(
        [
            "nag_mv_factor('C', 9, ones(3), 3, [1 1 1], 1, zeros(1, 5))",
            "nag_mv_factor('C', 9, ones(3), 2^62, [1 1 1], 1, zeros(1, 5))",
        ],
        WARNINGS_ON,
    )
    assert (singular.results["ifail"].item(), singular.results["fl"].shape) == (4, (3, 1))
    assert (huge.results["ifail"].item(), huge.results["fl"].shape) == (1, (0, 0))


def test_a_negative_ifail_has_n_in_its_identifier(octave):
    call = "g03ba('U', 1, 20001, 1, 'k', 20001)"
    assert octave.attempt([call])[0].id == "NAG:error_n999"
    assert octave.attempt([call], WARNINGS_ON)[0].results["ifail"].item() == -999


def test_a_fault_with_no_ifail_is_an_error_even_after_nag_issue_warnings(octave):
    calls = ["g03za(single(1), 1, 1, 1, 0)", "g03za(1, 1, 1, 1, 0, 'n', 2)", "g03za(1)"]
    assert [end.id for end in octave.attempt(calls, WARNINGS_ON)] == ["NAG:error"] * 3


def test_the_setting_can_be_read_and_restored_and_outlasts_clear_all(octave):
    printed = octave.run("""
        assert(nag_issue_warnings(), false);
        nag_issue_warnings(true)
        clear all
        clear functions
        assert(nag_issue_warnings(), true);
        [~, ifail] = g03za(1, 1, 1, 0, 0);
        assert(ifail, int64(3));
        for wrong = {'on', [], [1 1], 2, NaN, 1i, {true}}
          fail('nag_issue_warnings(wrong{1})', 'must be true or false');
        end
        assert(nag_issue_warnings(nag_int(0)), true);
        assert(nag_issue_warnings(), false);
        try, g03za(1, 1, 1, 0, 0); catch failure, disp(failure.identifier); end
    """)
    assert printed == "NAG:error_p3\n"


def test_a_mex_file_that_is_copied_alone_raises_nags_error(octave):
    shutil.copy(octave.toolbox / "g03za.mex", octave.folder)
    octave.toolbox = octave.folder
    [end] = octave.attempt(["g03za(1, 1, 1, 0, 0)"], "assert(~exist('nag_issue_warnings'));")
    assert end.id == "NAG:error_p3"


def test_nag_int_name_is_the_class_of_integer_results(octave):
    octave.run("""
        [~, ifail] = g03za(1, 1, ones(1, 1, nag_int_name), 1, 0);
        assert({nag_int_name(), class(ifail), class(nag_int(1))}, {'int64', 'int64', 'int64'});
    """)


def test_when_rounding_stops_all_progress_it_is_a_warning_with_results(octave):
    # Dependent to twelve digits. Which of these end in doubt is itself a matter of rounding.
    calls = []
    for seed in range(24):
        x = synthetic_data(6, 2, n=30, seed=seed)
        x[:, 0] = x[:, 1:5].sum(axis=1) + 1e-12 * x[:, 0]
        calls.append(f"g03ca('D', 30, {literal(x)}, 6, ones(6, 1), 1, zeros(5, 1))")
    ends = octave.attempt(calls)
    endings = {(end.id, end.results["ifail"].item()) for end in ends}
    assert ("NAG:warning", 7) in endings <= {("", 0), ("NAG:warning", 7)}
    for end in ends:
        close(end.results["com"] + end.results["psi"], np.ones((6, 1)), 1e-12)


def test_a_decomposition_that_fails_is_an_error(octave):
    (octave.folder / "failing.c").write_text(
        "#define P void *\n"
        "void dgesvd_(P a, P b, P c, P d, P e, P f, P g, P h, P i, P j, P k, P l, P m, int *info)\n"
        "{ *info = 1; }\n"
        "void dsyevd_(P a, P b, P c, P d, P e, P f, P g, P h, P i, P j, int *info) { *info = 1; }\n"
    )
    sh("cc", "-shared", "-fPIC", "failing.c", "-o", "failing.so", cwd=octave.folder)
    codes = {"g03baf": 2, "g03bcf": 4, "g03bdf": 20, "g03aaf": 5}
    calls = [call_text(name, example(name)[1]) for name in codes]
    # Smaller eigenproblems do not go to LAPACK.
    calls.append(
        f"g03ca('C', 900, {literal(synthetic(210, 2))}, 210, ones(1, 210), 2, [1 0 9 2 5])"
    )
    ends = octave.attempt(calls, LD_PRELOAD=str(octave.folder / "failing.so"))
    for ifail, end in zip([*codes.values(), 5], ends, strict=True):
        assert end.id == f"NAG:error_p{ifail}" and f"ifail = {ifail}: A singular" in end.message


def test_monitoring_goes_to_the_hosts_own_output(octave):
    call = f"g03ca('C', 220, {literal(SIX)}, 6, ones(6, 1), 2, [1 1 500 3 5])"
    published = (DATA / "g03cac_monitor.r").read_text()
    published = published[published.index("\nIterations performed") :]
    assert octave.attempt([call])[0].printed == published
    assert octave.run(f"disp first\n{call};\ndisp last") == f"first\n{published}last\n"


@pytest.mark.parametrize("name", CALLS)
def test_an_unusable_argument_is_an_error_that_names_it(octave, name):
    given, described = example(name)[1], FUNCTIONS[name[:5]]
    wrong = []
    for key in described.required + described.optional:
        good = literal(given[key])
        forms = ["{%s}", "struct('a', %s)", "@() %s", "single(%s)", "uint8(%s)", "%s ~= 0"]
        if given[key] is not None:
            forms += ["complex(double(%s))", "sparse(double(%s))"]
        if np.asarray(given[key]).dtype.kind in "if":
            forms += ["cat(3, %s, %s)"]
        if np.asarray(given[key]).dtype.kind == "i":
            forms += ["double(%s) + 0.5", "NaN * double(%s)", "double(%s) + 1e19"]
        if np.asarray(given[key]).dtype.kind == "f":
            forms += ["int64(%s)"]
        wrong += [(key, form.replace("%s", good)) for form in forms]
        is_read = (name, key) not in [("g03aaf", "s"), ("g03ccf", "r")]
        if isinstance(given[key], np.ndarray) and is_read:
            shorter = [given[key][:-1], given[key][..., :-1]]
            wrong += [(key, literal(value)) for value in shorter]
    ends = octave.attempt([call_text(name, given | {key: Code(text)}) for key, text in wrong])
    for (key, text), end in zip(wrong, ends, strict=True):
        assert end.id == "NAG:error" and names(end.message, key), (key, text[:40], end.message)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("g03za()", "needs 5: x, nvar, isx, s, e"),
        ("g03za(1, 1, 1, 1, 0, 'n')", "'n' has no value"),
        ("g03za(1, 1, 1, 1, 0, 'n', 1, 'N', 1)", "'n' is given twice"),
        ("g03za(1, 1, 1, 1, 0, 'wt', 1)", "no option 'wt'. The options are n, m"),
        ("g03za(1, 1, 1, 1, 0, '%s%n', 1)", "no option '%s%n'"),
        ("g03za(1, 1, 1, 1, 0, repmat('n', 1, 999), 1)", "Argument 6 must be the name"),
        ("g03za(1, 1, 1, 1, 0, 1, 1)", "Argument 6 must be the name"),
        ("g03za(1, [1 1], 1, 1, 0)", "nvar must be a scalar"),
        ("g03za(1, 1, [1 0], 1, 0)", "isx has 2 elements, but x has 1 columns"),
        ("g03za(1, 1, 1, 1, 0, 'n', 2^62)", "x has shape (1, 1)"),
        ("g03bc('N', 'U', eye(3), eye(4))", "y has 4 rows, but x has 3 rows"),
        ("g03bd('S', eye(3, 2), eye(3), 2)", "ro has 3 columns"),
        ("g03cc('R', 'r', eye(2), [1 1], [2 2], eye(3))", "r has 3 columns"),
        ("g03cc('R', 'R', eye(2), [1 1], [2 2], [], 'nfac', 2)", "r has shape (0, 0)"),
        ("g03aa('V', 'E', eye(3, 2), [1 1], [], 2, 'wt', [1 1 1 1])", "wt has 4 elements"),
        ("g03aa('S', 'E', eye(3, 2), [1 1], [1 1 1], 2)", "s has 3 elements"),
        ("g03ca('D', 'W', 9, eye(9, 3), 3, [1 1 1], 1, [], zeros(1, 5))", "wt has 0 elements"),
    ],
)
def test_a_malformed_call_says_what_is_wrong(octave, call, words):
    [end] = octave.attempt([call])
    assert end.id == "NAG:error" and words in end.message


def test_an_empty_option_is_a_blank(octave):
    [end] = octave.attempt(["g03ca('', 9, eye(3), 3, [1 1 1], 1, zeros(1, 5))"])
    assert end.id == "NAG:error_p1" and "MATRIX = ' '" in end.message


def test_too_many_results_are_refused(octave):
    script = "try, [a, b, c] = nag_mv_z_scores(1, 1, 1, 1, 0); catch e, disp(e.identifier); end"
    assert octave.run(script) == "NAG:error\n"


def test_octaves_compact_matrices_are_read_as_full_ones(octave):
    octave.run("""
        assert(g03za(eye(3), 3, 1:3, 1:3, zeros(1, 3)), diag(1 ./ (1:3)), 1e-15);
        swap = eye(2)(:, [2 1]);
        assert(g03cc('B', 'R', 4 * eye(2), 1:2, 2:3, swap), [0 4; 1 0], 1e-15);
    """)


WILD = [
    *["[]", "''", "zeros(0, 1e9)", "zeros(1e9, 0)", "zeros(1, 0, 3)", "int64([])", "ones(2, 2, 2)"],
    *["0", "1", "2", "3", "-1", "NaN", "Inf", "1e-320", "1e300", "2^31", "20001", "1:9", "eye(6)"],
    *["intmax('int64')", "intmin('int64')", "intmax('int32')", "ones(40, 12)", "ones(30, 1)"],
    *["'C'", "'W'", "'wt'", "'m'", "char(200)", "['ab'; 'cd']", "true", "{}", "struct()", "@sin"],
    *["1i", "speye(9)", "sparse(9, 9) > 0", "single(2)", "uint64(3)", "containers.Map()"],
]


@pytest.mark.parametrize("name", CALLS)
def test_wild_arguments_end_in_results_or_nags_error(octave, name):
    rng, valid, described = np.random.default_rng(0), example(name)[1], FUNCTIONS[name[:5]]
    keys = sorted({*described.required, *described.optional, *described.before_mark_24})
    calls = []
    for _ in range(trials(200, 1500)):
        chosen = rng.choice(keys, rng.integers(1, 4), replace=False)
        given = valid | {key: Code(rng.choice(WILD)) for key in chosen}
        calls.append(call_text(name, given, **FORMS[rng.integers(len(FORMS))]))
    half = len(calls) // 2
    for end in octave.attempt(calls[:half]):
        assert re.fullmatch(r"|NAG:warning|NAG:error(_[pn]\d+)?", end.id)
    ends = octave.attempt(calls[half:], WARNINGS_ON)
    assert {end.id for end in ends} - {""} == {"NAG:error", "NAG:warning"}


def test_errors_and_warnings_leak_nothing(octave):
    """A leak of any of these arrays would be over 100 MB in all."""
    grown = octave.run("""
        function fail_in_each_way(wide, tall)
          try, g03za(wide, 1, wide, wide, single(wide)); end   % after converting isx
          try, g03za(wide, 1, wide, wide, wide); end           % inside the routine
          try, g03bc('U', 'S', 0 * tall, tall); end            % after making the results
          try, g03ba('S', 1, rows(tall), tall, 'maxit', 1, 'acc', 0); end
        end
        warning('error', 'NAG:warning');
        randn('seed', 1);
        [wide, tall] = deal(ones(1, 150000), randn(50000, 3));
        fail_in_each_way(wide, tall);
        assert(nthargout(2, @lasterr), 'NAG:warning');
        before = getrusage().maxrss;
        for i = 1:100, fail_in_each_way(wide, tall); end
        disp(getrusage().maxrss - before);
    """)
    assert int(grown) < 40_000  # kilobytes


def test_compact_matrices_leak_nothing(octave):
    """Octave's own leak, where the shape is asked for first, would be 24 MB."""
    grown = octave.run("""
        g03za(eye(3), 3, 1:3, 1:3, 1:3);
        before = getrusage().maxrss;
        for i = 1:50000, g03za(eye(3), 3, 1:3, 1:3, 1:3); end
        disp(getrusage().maxrss - before);
    """)
    assert int(grown) < 8_000  # kilobytes


def test_each_name_has_help_with_its_call_and_an_example_that_runs(octave):
    for name, described in FUNCTIONS.items():
        text, same = (
            octave.run(f"disp(get_help_text('{called}'))") for called in (name, described.long_name)
        )
        assert text == same
        assert (
            f"[{', '.join(described.results)}] = {name}({', '.join(described.required)}, " in text
        )
        assert octave.run(text.split("Example")[1].split("See also")[0])


@pytest.mark.parametrize("name", ["nag_int", "nag_int_name", "nag_issue_warnings"])
def test_each_utility_has_help_with_an_example_that_runs(octave, name):
    text = octave.run(f"disp(get_help_text('{name}'))")
    assert octave.run(text.split("Example")[1].split("See also")[0])


def test_the_example_prints_nags_published_results(octave):
    printed = octave.run((EXAMPLES / "fit_rotate_score.m").read_text())
    fit, _, scores, caught, warned = printed.split("\n\n")
    published = NAG["g03ccf"]["results"]
    expected = np.column_stack([published[key] for key in ("fl", "com", "psi")])
    close(np.loadtxt(fit.splitlines()[1:]), expected, 1e-9)
    close(np.loadtxt(scores.splitlines()[1:]), published["fs"], 1e-9)
    assert caught.startswith("NAG:error_p1\n") and "NFAC = 7" in caught
    assert warned.endswith("returns ifail = 1\n")
