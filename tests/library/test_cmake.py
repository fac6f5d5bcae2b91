"""g03 inside another CMake project, and the flags that it passes on."""

import re

import pytest
from support import DATA, EXAMPLES, ROOT
from toolchain import HERE, MOCK, VERDICT, need, sh

# The parent has names that g03 might have chosen, and fails if g03 changes its settings.
PARENT = """
cmake_minimum_required(VERSION 3.18)
project(parent {language})
add_custom_target(nagc)
function(publish)
  set(published ON PARENT_SCOPE)
endfunction()

{inclusion}

publish()
if(NOT published OR CMAKE_BUILD_TYPE OR CMAKE_PROJECT_VERSION OR DEFINED CMAKE_INSTALL_LIBDIR)
  message(FATAL_ERROR "g03 has changed its parent")
endif()
foreach(target {targets})
  add_executable(with_${{target}} {source})
  target_link_libraries(with_${{target}} g03::${{target}})
endforeach()
"""
FETCH = f"""include(FetchContent)
FetchContent_Declare(g03 SOURCE_DIR {ROOT})
FetchContent_MakeAvailable(g03)"""


def build_parent(folder, *options, **fields):
    need("cmake", "make", "gfortran")
    (folder / "CMakeLists.txt").write_text(PARENT.format(**fields))
    try:
        sh("cmake", "-S", folder, "-B", folder / "b", "-DCMAKE_C_FLAGS_RELEASE=-O0", *options)
    except AssertionError as failure:
        if re.search("Could NOT find (BLAS|LAPACK)", str(failure)):
            pytest.skip("needs the system's LAPACK")
        raise
    sh("cmake", "--build", folder / "b", "--parallel", 2)
    return [folder / "b" / f"with_{target}" for target in fields["targets"].split()]


def test_a_c_parent_fetches_the_root_and_gets_no_fortran_and_nothing_to_install(tmp_path):
    programs = build_parent(
        tmp_path,
        "-DCMAKE_UNITY_BUILD=ON",
        language="C",
        inclusion=f"add_compile_options(-Wconversion -Wpadded -Werror)\n{FETCH}\n"
        'set_directory_properties(PROPERTIES COMPILE_OPTIONS "")',
        targets="nagc nagc_static",
        source=EXAMPLES / "fortran_symbols.c",
    )
    for program in programs:
        assert sh(program, env={}).endswith(VERDICT)
    assert "CMAKE_Fortran_COMPILER" not in (tmp_path / "b" / "CMakeCache.txt").read_text()
    sh("cmake", "--install", tmp_path / "b", "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


# The mock has its own nag_library.mod, which the overlay must not hide.
MORE_FORTRAN = f"""add_executable(calls_lapack {HERE}/calls_lapack.F90)
target_link_libraries(calls_lapack g03::g03)
add_library(nag SHARED {MOCK}/library.f90 {MOCK}/g03caf.f90 blas.o)
set_target_properties(nag PROPERTIES Fortran_MODULE_DIRECTORY nag)
target_include_directories(nag INTERFACE ${{CMAKE_BINARY_DIR}}/nag)
add_executable(staged {MOCK}/legacy.f90)
target_link_libraries(staged g03::overlay nag)"""


def test_a_fortran_parent_adds_csrc_and_uses_the_module_lapack_and_the_overlay(tmp_path):
    need("cc")
    sh("cc", "-fPIC", "-c", MOCK / "blas.c", cwd=tmp_path)  # the parent has no C
    programs = build_parent(
        tmp_path,
        "-DG03_INSTALL=ON",
        language="Fortran",
        inclusion=f"add_subdirectory({ROOT / 'csrc'} g03)\n{MORE_FORTRAN}",
        targets="g03 g03_static",
        source=EXAMPLES / "g03cafe.f90",
    )
    for program in programs:
        printed = sh(program, input=(EXAMPLES / "g03cafe.d").read_text(), env={})
        assert printed == (DATA / "g03cafe.r").read_text()
    sh(tmp_path / "b" / "calls_lapack", env={})
    assert sh(tmp_path / "b" / "staged", env={}) == (MOCK / "legacy.r").read_text()
    sh("cmake", "--install", tmp_path / "b", "--prefix", tmp_path / "prefix")
    assert (tmp_path / "prefix" / "lib" / "libg03.so.0").exists()


def test_a_parents_variable_sets_the_lapack_prefix_at_the_first_run(tmp_path):
    need("cmake", "make")
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(parent C)\nset(LAPACK_LIBRARIES -lm)\n"
        f"set(G03_LAPACK_PREFIX scipy_)\nadd_subdirectory({ROOT} g03)\n"
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path / "b", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    assert "-DG03_LAPACK_PREFIX=scipy_ " in (tmp_path / "b" / "compile_commands.json").read_text()


SDK = "/Applications/Xcode 16.app/SDKs/MacOSX.sdk"
ACCELERATE = f"{SDK}/System/Library/Frameworks/Accelerate.framework"


@pytest.mark.parametrize(
    ("found", "flags"),
    [
        (ACCELERATE, "-framework Accelerate"),
        (f"{ACCELERATE}/Accelerate.tbd", "-framework Accelerate"),
        (f"{ACCELERATE}/Frameworks/vecLib.framework/libBLAS.tbd", "-framework Accelerate"),
        ("-framework Accelerate", "-framework Accelerate"),
        ("-framework;Accelerate;-lm", "-framework Accelerate;-lm"),
        ("/opt/f/Own.framework", "-F/opt/f;-Wl,-rpath,/opt/f;-framework Own"),
        ("/sdk/usr/lib/liblapack.tbd", "-L/sdk/usr/lib;-llapack"),
    ],
)
def test_apples_libraries_become_flags_that_its_linker_takes(tmp_path, found, flags):
    """The list goes to the CMake package as it is, and to pkg-config with spaces for semicolons."""
    need("cmake")
    (tmp_path / "FindThreads.cmake").touch()  # the real one needs a compiler
    (tmp_path / "mock.cmake").write_text(
        f"cmake_minimum_required(VERSION 3.18)\nset(CMAKE_MODULE_PATH {tmp_path})\n"
        f'set(CMAKE_SYSTEM_NAME Darwin)\nset(LAPACK_LIBRARIES "{found}")\n'
        f"include({ROOT}/csrc/cmake/dependencies.cmake)\n"
        'message(STATUS "${static_libraries}")\n'
    )
    assert sh("cmake", "-P", tmp_path / "mock.cmake") == f"-- {flags};-lm\n"
