"""The build finds a mock MATLAB and sets up its MEX files, but never starts it."""

import os
import shutil

import pytest
from support import ROOT
from toolchain import need, sh

# FindMatlab differs between versions, so the system's CMake is tried as well as the path's.
CMAKES = sorted({shutil.which("cmake", path=path) for path in (None, os.defpath)} - {None})

# The toolbox alone, with an empty kernel, which is much quicker to configure than the library.
PROJECT = f"""
cmake_minimum_required(VERSION 3.18)
project(toolbox C)
add_library(g03_kernel OBJECT empty.c)
function(g03_compile_as_kernel target)
endfunction()
add_subdirectory({ROOT}/csrc/matlab matlab)
"""


def mock_matlab(root, version):
    """Makes the files that a build looks for. The program leaves the file `started` if it runs."""
    files = {
        "bin/matlab": f"#!/bin/sh\ntouch '{root}/started'\n",
        "bin/mexext": "#!/bin/sh\necho mexa64\n",
        "extern/include/mex.h": "",
        **{f"bin/glnxa64/lib{name}.so": "" for name in ("mex", "mx", "mwlapack", "mwblas")},
    }
    if version >= (9, 1):
        files["extern/version/c_mexapi_version.c"] = ""
    if version >= (9, 2):
        files["VersionInfo.xml"] = "<info>\n<version>{}.{}.0.1</version>\n</info>".format(*version)
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
        (root / name).chmod(0o755)
    return root


@pytest.fixture(params=CMAKES or ["cmake"])
def configure(request, tmp_path):
    """A function that configures, and returns the commands that would build g03ca for MATLAB."""
    need(request.param, "make")
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    (tmp_path / "empty.c").touch()

    def run(*options, source=tmp_path, **environment):
        build = tmp_path / "build"
        command = [request.param, "-S", source, "-B", build, "-DG03_MKOCTFILE=OFF", *options]
        sh(*command, env=os.environ | environment)
        target = build / "matlab" / "CMakeFiles" / "g03_matlab_g03ca.dir"
        return (target / "flags.make").read_text() + (target / "link.txt").read_text()

    return run


def test_an_ordinary_configure_finds_matlab_on_the_path_and_does_not_start_it(configure, tmp_path):
    matlab = mock_matlab(tmp_path / "MATLAB R2023b", (23, 2))
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "matlab").symlink_to(matlab / "bin" / "matlab")
    path = f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}"
    options = ["-DG03_FORTRAN=OFF", "-DLAPACK_LIBRARIES=-lm"]
    for _ in range(2):  # the second run starts from the cache
        commands = configure(*options, source=ROOT / "csrc", PATH=path)
        assert not (matlab / "started").exists()
        assert "g03ca.mexa64" in commands and "MATLAB_DEFAULT_RELEASE=R2017b" in commands
        assert "c_mexapi_version.c" in commands and "mwlapack" in commands


@pytest.mark.parametrize(
    ("version", "exports"),
    [
        ((9, 0), "mexFunction.map"),
        ((9, 1), "c_exportsmexfileversion.map"),
        ((9, 13), "c_exportsmexfileversion.map"),
    ],
)
def test_the_version_of_a_named_matlab_comes_from_its_files(configure, tmp_path, version, exports):
    matlab = mock_matlab(tmp_path / "matlab", version)
    for options in [f"-DMatlab_ROOT_DIR={matlab}"], []:
        commands = configure(*options)
        assert not (matlab / "started").exists()
        assert exports in commands
        assert ("MATLAB_DEFAULT_RELEASE" in commands) == (version >= (9, 4))
