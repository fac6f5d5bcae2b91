"""cffi's hook cannot be set from pyproject.toml."""

from setuptools import setup

setup(cffi_modules=["csrc/python/build_kernel.py:builder"])
