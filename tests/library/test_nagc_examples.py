"""The programs in examples/ that call NAG's C interface. Each checks its own results."""

import re
import shutil

import pytest
from support import DATA, EXAMPLES
from toolchain import STRICT, VERDICT, at_one_width, need, sh

PROGRAMS = ["nagc_factor.c", "nagc_rotate.c", "nagc_components.c"]
SPELLINGS = [
    ("nag_mv_orthomax", "nag_mv_rot_orthomax"),
    ("nag_mv_fac_score", "nag_mv_factor_score"),
    ("nag_mv_procustes", "nag_mv_rot_procrustes"),
    ("nag_mv_promax", "nag_mv_rot_promax"),
    ("nag_corr_cov", "nag_correg_corrmat"),
    ("nag_gen_real_mat_print", "nag_file_print_matrix_real_gen"),
]


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize(
    ("age", "compiler"), [(0, ["cc", "-std=c89"]), (1, ["cc", "-std=c99"]), (1, ["c++", "-xc++"])]
)
def test_either_spelling_gives_the_published_results(library, tmp_path, name, age, compiler):
    need(compiler[0])
    text = (EXAMPLES / name).read_text()
    for names in SPELLINGS:
        text = re.sub("|".join(names), names[age], text)
    (tmp_path / name).write_text(text)
    options = [*compiler, *STRICT, f"-I{EXAMPLES}"]
    printed = sh(library.link(tmp_path / name, *options, package="g03-nagc"), env={})
    assert printed.endswith(VERDICT)
    if name == "nagc_factor.c":
        assert printed.startswith((DATA / "g03cac_monitor.r").read_text())


@at_one_width
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_programs_are_clean_under_valgrind(library, name):
    need("valgrind")
    program = library.link(EXAMPLES / name, "cc", package="g03-nagc")
    options = ["--error-exitcode=1", "--leak-check=full", "--errors-for-leak-kinds=definite"]
    printed = sh(shutil.which("valgrind"), *options, program, env={"OPENBLAS_NUM_THREADS": "1"})
    assert printed.endswith(VERDICT)


@at_one_width
@pytest.mark.parametrize("target", ["nagc", "nagc_static"])
def test_the_cmake_targets_bring_the_headers(library, tmp_path, target):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(user C)\nfind_package(g03 REQUIRED)\n"
        f"add_executable(user {EXAMPLES / PROGRAMS[0]})\n"
        f"target_link_libraries(user g03::{target})\n"
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={library.prefix}")
    sh("cmake", "--build", tmp_path / "b")
    assert sh(tmp_path / "b" / "user", env={}).endswith(VERDICT)
    assert not (library.prefix / "include" / "nag.h").exists()
