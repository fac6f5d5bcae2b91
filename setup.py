"""What pyproject.toml cannot say: cffi's hook, the flags for each compiler, and the wheel's tag."""

import sysconfig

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


class BuildKernel(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = MSVC_FLAGS
        else:
            extension.extra_compile_args = GCC_AND_CLANG_FLAGS
            extension.libraries = ["m"]
        super().build_extension(extension)


# One wheel serves every later Python, but for the free-threaded builds, which have no stable ABI.
is_free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")
setup(
    cffi_modules=["csrc/python/build_kernel.py:builder"],
    cmdclass={"build_ext": BuildKernel},
    options={} if is_free_threaded else {"bdist_wheel": {"py_limited_api": "cp310"}},
)
