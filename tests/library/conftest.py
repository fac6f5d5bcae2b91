"""libg03, built by CMake at both integer widths and installed."""

import os
import re
import subprocess
from types import SimpleNamespace

import pytest
from support import ROOT
from toolchain import WIDTHS, need, sh


@pytest.fixture(scope="session", params=WIDTHS)
def library(request, tmp_path_factory):
    need("cmake", "make", "gfortran", "pkg-config")
    build, prefix = tmp_path_factory.mktemp("build"), tmp_path_factory.mktemp("prefix")
    wide = request.param == "ILP64"
    options = [f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DG03_ILP64={int(wide)}"]
    # The widths differ only at the door, so one build with the optimiser is enough.
    options += ["-DCMAKE_C_FLAGS_RELEASE=-O0"] * wide
    configured = subprocess.run(
        ["cmake", "-S", ROOT / "csrc", "-B", build, *options], capture_output=True, text=True
    )
    if re.search("Could NOT find (BLAS|LAPACK)", configured.stderr):
        pytest.skip("needs the system's LAPACK")
    assert configured.returncode == 0, configured.stderr
    sh("cmake", "--build", build, "--parallel", 2)
    sh("cmake", "--install", build)

    def flags(*more, package="g03"):
        found = os.environ | {"PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}
        return sh("pkg-config", "--cflags", "--libs", *more, package, env=found).split()

    def link(source, compiler="gfortran", *more, package="g03"):
        widen = ["-fdefault-integer-8"] * (wide and compiler == "gfortran")
        sh(
            compiler,
            *widen,
            *more,
            source,
            "-o",
            build / "program",
            *flags(package=package),
            cwd=build,
        )
        return build / "program"

    def fortran(text):
        (build / "main.f90").write_text(text)
        program = link(build / "main.f90", "gfortran", "-ffree-line-length-none")
        return subprocess.run([program], capture_output=True, text=True, env={}, cwd=build)

    return SimpleNamespace(
        wide=wide, prefix=prefix, build=build, flags=flags, link=link, fortran=fortran
    )
