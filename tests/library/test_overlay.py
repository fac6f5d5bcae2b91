"""g03-overlay and g03-alias beside a mock NAG Library: each library keeps its own."""

import os
import re
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from support import EXAMPLES, NAG, ROOT, close
from toolchain import MOCK, at_one_width, need, sh

WITH_G03 = (MOCK / "legacy.r").read_text()
MOCKS_PSI = "PSI from and to  0.500  0.500\n"
MANUAL = (ROOT / "docs" / "overlay.md").read_text()


@pytest.fixture(scope="module")
def nag(library, tmp_path_factory):
    """The mock in three forms, and `link`, which builds a program with the mock's module."""
    folder = tmp_path_factory.mktemp("nag")
    fortran = ["gfortran", *["-fdefault-integer-8"] * library.wide]
    sh(*fortran, "-fPIC", "-c", MOCK / "library.f90", MOCK / "g03caf.f90", cwd=folder)
    sh("cc", "-fPIC", "-c", MOCK / "c_interface.c", MOCK / "blas.c", cwd=folder)
    objects = ["library.o", "g03caf.o", "c_interface.o"]
    here = [f"-L{folder}", f"-Wl,-rpath,{folder}"]
    sh("gfortran", "-shared", *objects, "blas.o", "-o", "libnag.so", cwd=folder)
    sh("ar", "rc", "libnag_static.a", *objects, "blas.o", cwd=folder)
    # Here the BLAS is a dependency of the mock, and so is loaded after the overlay's dependencies.
    sh("cc", "-shared", "blas.o", "-o", "libvendor.so", cwd=folder)
    sh("gfortran", "-shared", *objects, *here, "-lvendor", "-o", "libnag_vendor.so", cwd=folder)

    def link(*arguments):
        sh(*fortran, *here, *arguments, "-o", "program", cwd=folder)
        return folder / "program"

    return SimpleNamespace(folder=folder, fortran=fortran, here=here, link=link)


def symbols(path):
    need("nm")
    return set(sh("nm", "-D", "--defined-only", path).split()[2::3])


def test_only_the_g03_routines_and_their_siblings_are_exported(library):
    nags = ["aaf", "baf", "bcf", "bdf", "caf", "ccf", "zaf"]
    siblings = ["caf_gls", "caf_minres", "caf_rao", "caf_psicov", "_mintrace", "_classify"]
    folder = library.prefix / "lib"
    assert symbols(folder / "libg03-overlay.so") == {f"g03{name}_" for name in nags + siblings}
    assert symbols(folder / "libg03-alias.so") == {f"g03{name}_alias_" for name in nags + siblings}


@pytest.mark.parametrize("form", ["nag", "nag_static", "nag_vendor"])
def test_linked_first_it_replaces_g03caf_and_nothing_else(library, nag, form):
    program = nag.link(MOCK / "legacy.f90", *library.flags(package="g03-overlay"), f"-l{form}")
    assert sh(program, env={}) == WITH_G03
    assert "libg03.so" not in sh("ldd", program)


def test_it_is_kept_under_as_needed_even_before_the_code_that_calls_it(library, nag):
    overlay = library.flags(package="g03-overlay")
    program = nag.link("-Wl,--as-needed", *overlay, MOCK / "legacy.f90", "-lnag")
    assert sh(program, env={}) == WITH_G03


def test_the_manuals_commands_link_preload_and_run_both_libraries(library, nag, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copy(MOCK / "legacy.f90", tmp_path)
    shutil.copy(nag.link(MOCK / "legacy.f90", "-lnag"), tmp_path / "legacy")
    settings = {
        "NAG_INCLUDE": " ".join([f"-I{nag.folder}", *nag.fortran[1:]]),
        "NAG_LIBS": " ".join([*nag.here, "-lnag"]),
        "PKG_CONFIG_PATH": str(library.prefix / "lib" / "pkgconfig"),
    }
    commands = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", MANUAL))
    sh("sh", "-ec", commands, cwd=tmp_path, env=os.environ | settings)

    assert (tmp_path / "staged.txt").read_text() == WITH_G03
    assert (tmp_path / "nag.txt").read_text().startswith(MOCKS_PSI)
    assert (tmp_path / "preloaded.txt").read_text() == WITH_G03
    mocks, ours, _ = np.loadtxt(tmp_path / "both.txt", skiprows=1).T
    close(mocks, np.full(6, 0.5), 1e-6)
    close(ours, NAG["g03ccf"]["results"]["psi"], 1e-3)


@pytest.mark.parametrize("form", ["nag", "nag_static"])
def test_the_alias_library_may_follow_nags_and_keeps_to_its_units(library, nag, form, tmp_path):
    text = (MOCK / "legacy.f90").read_text().replace("call g03caf(", "call g03caf_alias(")
    (tmp_path / "main.f90").write_text(text)
    program = nag.link(tmp_path / "main.f90", f"-l{form}", *library.flags(package="g03-alias"))
    assert sh(program, env={}) == WITH_G03


C_HELPERS = r"""
#include <stdio.h>
void e04xxc(int *options);
int x04nac(const char *name);
const char *x04nbc(int value);
int main(void) {
    static int options[1000]; /* the mock's are the first element, and g03's would be longer */
    int written = 0;
    e04xxc(options);
    for (int i = 0; i < 1000; i++)
        written += options[i] != 0;
    printf("%d %d %d %s\n", options[0], written, x04nac("Nag_TRUE"), x04nbc(1));
    return 0;
}
"""


@at_one_width
def test_the_c_helpers_remain_nags(library, nag, tmp_path):
    (tmp_path / "main.c").write_text(C_HELPERS)
    program = nag.link(tmp_path / "main.c", *library.flags(package="g03-overlay"), "-lnag")
    assert sh(program, env={}) == "77 1 1234 Mock_Value\n"


ALONE = """
double precision :: s(3, 3) = reshape([100, 72, 63, 72, 100, 56, 63, 56, 100], [3, 3])
double precision :: wt(1), e(3), stat(4), com(3), psi(3), res(3), fl(3), wk(999)
integer :: iwk(14)
do nfac = 1, 4, 3
    ifail = 0
    call g03caf('C', 'U', 99, 3, s, 3, 3, [1, 1, 1], nfac, wt, e, stat, com, psi, res, fl, 3, &
                [1, 1, 99, 3, 5], iwk, wk, 999, ifail)
end do
end
"""


def test_without_nag_it_prints_as_libg03_does(library, tmp_path):
    (tmp_path / "main.f90").write_text(ALONE)
    whole, overlay = (
        subprocess.run(
            [library.link(tmp_path / "main.f90", package=package)], capture_output=True, text=True
        )
        for package in ("g03", "g03-overlay")
    )
    assert "Criterion" in overlay.stdout and "hard failure" in overlay.stderr
    assert (overlay.returncode, overlay.stdout, overlay.stderr) == (1, whole.stdout, whole.stderr)


@at_one_width
def test_a_program_with_a_sanitizer_can_load_it(library, tmp_path):
    """AddressSanitizer stops a program that opens a library with RTLD_DEEPBIND."""
    (tmp_path / "main.f90").write_text(ALONE.replace("1, 4, 3", "1, 1"))
    source = tmp_path / "main.f90"
    program = library.link(source, "gfortran", "-fsanitize=address", package="g03-overlay")
    assert "Criterion" in sh(program, env={"ASAN_OPTIONS": "detect_leaks=0"})


@at_one_width
def test_a_copy_without_its_lapack_module_says_what_is_missing(library, tmp_path):
    copy = shutil.copy(library.prefix / "lib" / "libg03-overlay.so", tmp_path)
    preload = {"LD_PRELOAD": str(copy)}
    done = subprocess.run([shutil.which("true")], env=preload, capture_output=True, text=True)
    assert done.returncode == 1 and "g03-lapack.so, which must be in the same folder" in done.stderr


@at_one_width
def test_the_cmake_targets_work_even_if_nag_is_named_first(library, nag, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(user Fortran)\nfind_package(g03 REQUIRED)\n"
        f"include_directories(AFTER SYSTEM {nag.folder})\nlink_libraries({nag.folder}/libnag.so)\n"
        f"add_executable(legacy {MOCK}/legacy.f90)\ntarget_link_libraries(legacy g03::overlay)\n"
        f"add_executable(both {EXAMPLES}/side_by_side.f90)\n"
        "target_link_libraries(both g03::alias)\n"
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={library.prefix}")
    sh("cmake", "--build", tmp_path / "b")
    assert sh(tmp_path / "b" / "legacy", env={}) == WITH_G03
    assert "Difference" in sh(tmp_path / "b" / "both", env={})
