"""Describes the extension module to cffi. setup.py adds the compiler's flags."""

import os
import re
from pathlib import Path

from cffi import FFI

CSRC = Path(os.path.relpath(Path(__file__).resolve().parents[1]))
HEADERS = [
    "support/size.h",
    "support/host.h",
    "support/noncentral.h",
    "support/tails.h",
    "methods/inference/null_moments.h",
    "routines/calls.h",
    "python/analysis.h",
    "python/delimited.h",
    "python/factors.h",
    "python/plain.h",
    "python/incomplete.h",
    "python/inference.h",
    "python/ratings.h",
    "python/scales.h",
]
ENUM_HEADERS = [
    "methods/estimate/estimate.h",
    "methods/estimate/solution.h",
    "methods/inference/loading_errors.h",
    "methods/missing/fiml.h",
    "methods/rotation/rotation.h",
    "methods/sample/correlation.h",
]
OTHER_HEADERS = [
    "methods/ordinal/contingency.h",
    "methods/search/search.h",
    "methods/estimate/leading_objective.h",
    "support/kernels/kernels.h",
    "support/threads.h",
    "python/plain_call.h",
]
FOLDERS = ["support", "methods", "routines", "python"]


def declarations(header: str) -> str:
    """A header without its preprocessor lines, which cffi cannot read."""
    return re.sub(r"(?m)^#.*$", "", (CSRC / header).read_text(encoding="utf-8"))


def files(pattern: str) -> list[str]:
    return sorted(path.as_posix() for name in FOLDERS for path in (CSRC / name).rglob(pattern))


builder = FFI()
for name in HEADERS:
    builder.cdef(declarations(name))
# Python needs only the constants of these enums, whose values the compiler fills in.
for header in ENUM_HEADERS:
    for members in re.findall(r"typedef enum \{(.*?)\}", declarations(header), re.DOTALL):
        builder.cdef("".join(f"#define {word} ...\n" for word in re.findall(r"G03_\w+", members)))
builder.cdef("""
    static const double G03_BOUND_MARGIN;
    static const double G03_LEADING_FLOOR;
    static const int G03_MOST_LEVELS;
    static const int G03_SMALLEST_LARGE_ORDER;
    int g03_allowed_cores(void);
    bool g03_use_kernels(const char *name);
    const char *g03_kernels_in_use(void);
    extern "Python" void write_line(long long unit, const char *line);
    extern "Python" int interrupted(void);
""")
builder.set_source(
    "g03._kernel._compiled",
    "".join(f'#include "{name}"\n' for name in [*HEADERS, *ENUM_HEADERS, *OTHER_HEADERS]),
    sources=files("*.c"),
    depends=files("*.h"),
    include_dirs=[CSRC.as_posix()],
)
