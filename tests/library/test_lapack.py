"""A program's own calls to BLAS and LAPACK, beside libg03's."""

import subprocess

import pytest
from support import ROOT
from toolchain import HERE, MOCK, at_one_width, at_the_other_width, need, sh

PROGRAM = HERE / "calls_lapack.F90"


@at_one_width
@pytest.mark.parametrize("package", ["g03", "g03-nagc"])
def test_they_link_with_the_flags_of_g03_alone(library, package):
    sh(library.link(PROGRAM, package=package), env={})


@at_one_width
def test_they_link_with_each_installed_cmake_target(library, tmp_path):
    targets = ["g03", "nagc", "g03_static", "nagc_static"]
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(user Fortran)\nfind_package(g03 REQUIRED)\n"
        + "".join(
            f"add_executable({name} {PROGRAM})\ntarget_link_libraries({name} g03::{name})\n"
            for name in targets
        )
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={library.prefix}")
    sh("cmake", "--build", tmp_path / "b")
    for name in targets:
        sh(tmp_path / "b" / name, env={})


@at_the_other_width
def test_a_32_bit_lapack_is_withheld_from_a_program_with_64_bit_integers(library):
    with pytest.raises(AssertionError, match=r"(?s)undefined.*dgemm_.*undefined.*dgesv_") as error:
        library.link(PROGRAM)
    assert "DSO missing" not in str(error.value)  # which would invite the user to add that LAPACK


@at_the_other_width
def test_that_programs_own_blas_does_not_receive_g03s_calls(library, tmp_path):
    sh("cc", "-shared", "-fPIC", MOCK / "blas.c", "-o", tmp_path / "libwide.so")
    own_blas = ["-Wl,--no-as-needed", tmp_path / "libwide.so"]
    program = library.link(HERE / "portability.f90", "gfortran", *own_blas)
    assert sh(program, env={}) == (HERE / "portability.r").read_text()


def configure_with_ilaver_of(integer, folder):
    """Configures for a 64-bit LAPACK, with a library whose only routine writes such integers."""
    need("cmake", "make", "pkg-config")
    source = f"void ilaver_({integer} *a, {integer} *b, {integer} *c) {{ *a = *b = *c = 3; }}"
    sh("cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "libmock.so", input=source)
    options = ["-DG03_ILP64=ON", "-DBLA_SIZEOF_INTEGER=8", "-DG03_FORTRAN=OFF", "-DG03_TOOLBOX=OFF"]
    options.append(f"-DLAPACK_LIBRARIES={folder}/libmock.so")
    command = ["cmake", "-S", ROOT / "csrc", "-B", folder / "b", *options]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_64_bit_lapack_is_passed_on(tmp_path):
    done = configure_with_ilaver_of("long long", tmp_path)
    assert done.returncode == 0, done.stderr
    assert "-lmock" in sh("pkg-config", "--libs", tmp_path / "b" / "g03.pc").split()


def test_a_32_bit_lapack_that_is_said_to_be_64_bit_is_refused(tmp_path):
    done = configure_with_ilaver_of("int", tmp_path)
    assert done.returncode != 0 and "BLA_SIZEOF_INTEGER is 8, but a test program" in done.stderr
