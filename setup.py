"""What pyproject.toml cannot say: cffi's hook, each compiler's flags, and the wheel's tag."""

import re
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

MSVC_FLAGS = ["/std:c11", "/fp:precise"]
GCC_AND_CLANG_FLAGS = [
    "-std=c11",
    "-O3",
    "-g1",  # Python's own -g tracks every variable, which doubles the time of the build
    "-ffp-contract=fast",
    "-fno-math-errno",
    "-fno-wrapv",  # Python's own flags would hide signed overflow from UBSan
    "-fvisibility=hidden",
]
PROBE = Path("tests/hooks/probe.c")


class BuildKernel(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = MSVC_FLAGS
        else:
            extension.extra_compile_args = GCC_AND_CLANG_FLAGS
            extension.libraries = ["m"]
        if PROBE.exists():
            extension.depends += [str(PROBE), str(PROBE.with_suffix(".h"))]
        super().build_extension(extension)
        if PROBE.exists():
            self.link_hooks(extension)

    def link_hooks(self, extension: Extension) -> None:
        """Links the kernel's objects again, with the tests' ways in. No wheel has the result."""
        sources = [source for source in extension.sources if source.startswith("csrc")]
        objects = self.compiler.object_filenames(sources, output_dir=self.build_temp)
        objects += self.compiler.compile(
            [str(PROBE)],
            output_dir=self.build_temp,
            include_dirs=extension.include_dirs,
            extra_postargs=[flag for flag in extension.extra_compile_args if "hidden" not in flag],
        )
        header = PROBE.with_suffix(".h").read_text(encoding="utf-8")
        self.compiler.link_shared_object(
            objects,
            f"build/hooks/probe{self.compiler.shared_lib_extension}",
            libraries=extension.libraries,
            export_symbols=re.findall(r"(g03_probe_\w+)\(", header),
            build_temp=self.build_temp,
        )


# One wheel serves every later Python, but for the free-threaded builds, which have no stable ABI.
is_free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")
setup(
    cffi_modules=["csrc/python/build_kernel.py:builder"],
    cmdclass={"build_ext": BuildKernel},
    options={} if is_free_threaded else {"bdist_wheel": {"py_limited_api": "cp310"}},
)
