"""Makes the catalogue's Fortran-style calls through NAG's C interface, by reading nag.h."""

import re
from types import SimpleNamespace

import numpy as np
from catalogue import VALID, example
from cffi import FFI
from support import ROOT
from toolchain import sh

HEADER = ROOT / "csrc" / "nagc" / "include" / "nag.h"
AS_AN_OLDER_HEADER = [f"-I{HEADER.parent}", "-DG03_IN_OLDER_HEADER"]  # with no Fortran symbols
PADDING = 77.0
CALLS = [name for name in VALID if re.match(r"[gx]0\w{3}f\b", name)]
LETTERS = {
    "Nag_FacMat": "DSC",
    "Nag_RotationLoading": "SU",
    "Nag_FacScoreMethod": "RB",
    "Nag_FacRotation": "RU",
    "Nag_TransNorm": "NZCUSM",
    "Nag_RotationScale": "SU",
    "Nag_PrinCompMat": "CSUV",
    "Nag_PrinCompScores": "SUZE",
    "Nag_MatrixType": "GLU",
    "Nag_DiagType": "BUN",
}
FORTRAN_NAMES = {"pcmatrix": "matrix", "scores": "std", "wmean": "xbar"}


class Interface:
    def __init__(self, library):
        shared = library.build / "nagc_faults.so"
        whole = ["-Wl,--whole-archive", "-l:libg03.a", "-Wl,--no-whole-archive"]
        flags = [flag for flag in library.flags("--static") if flag != "-lg03"]
        source = ROOT / "tests" / "library" / "nagc_faults.c"
        sh("cc", "-shared", "-fPIC", f"-I{ROOT / 'csrc'}", source, "-o", shared, *whole, *flags)
        text = re.sub(r"(?m)^#(include <std|include <str|pragma).*", "", HEADER.read_text())
        self.text = sh("cc", "-E", "-P", *AS_AN_OLDER_HEADER, "-", input=text)
        self.ffi = FFI()
        self.ffi.cdef(self.text)
        self.ffi.cdef("extern long requests, failing, live; void watch_memory(int);")
        self.ffi.cdef("void *swap_svd(void *);")
        self.lib = self.ffi.dlopen(str(shared))

    def parameters(self, function):
        listed = re.search(rf"{function}\((.*?)\);", self.text, re.DOTALL)[1]
        names = re.findall(r"(\w+)(?:\[\])?,", listed)
        return dict(zip(names, self.ffi.typeof(getattr(self.lib, function)).args, strict=False))

    def options(self, **fields):
        options = self.ffi.new("Nag_E04_Opt *")
        self.lib.e04xxc(options)
        for name, value in ({"list": 0, "print_level": self.lib.Nag_NoPrint} | fields).items():
            setattr(options, name, value)
        return options

    def arguments(self, name, **changes):
        """Each matrix is padded, and by its own amount, so that a wrong stride shows."""
        given = example(name, **changes)[1]
        given |= dict(sx=None, sw=np.zeros(1), order=self.lib.Nag_RowMajor, outfile=None)
        given |= dict(options=None, eps=2.0**-53)
        if given.get("weight", "U").upper() == "U":
            given["wt"] = None
        if "iop" in given and given["iop"][0]:
            maxfun, acc, eps = map(int, given["iop"][2:])
            given |= dict(options=self.options(max_iter=maxfun, optim_tol=0.1**acc), eps=0.1**eps)
        made, width = {}, None
        for key, kind in self.parameters(name[:5] + "c").items():
            value = given.get(FORTRAN_NAMES.get(key, key))
            if key[:2] in ("td", "pd"):
                value = width
            elif kind.cname in LETTERS:
                value = min(kind.elements) + LETTERS[kind.cname].find(value[0].upper())
            elif isinstance(value, np.ndarray):
                value = np.array(
                    value, float if kind.item.cname == "double" else np.int64, order="C"
                )
                if value.ndim == 2:
                    extra = width - value.shape[1] if key in ("flr", "yhat") else len(made)
                    value = np.pad(value, [(0, 0), (0, extra)], constant_values=PADDING)
                    value = np.ascontiguousarray(value)
                    width = value.shape[1]
            made[key] = value
        return made

    def convert(self, value, kind):
        if isinstance(value, np.ndarray):
            return self.ffi.cast(kind, value.ctypes.data)
        if isinstance(value, str):
            return value.encode()
        return self.ffi.NULL if value is None else value

    def call(self, name, arguments, fail=None):
        function, fail = name[:5] + "c", fail or self.ffi.new("NagError *")
        kinds = self.parameters(function)
        getattr(self.lib, function)(*(self.convert(arguments[k], kinds[k]) for k in kinds), fail)
        code, message = self.ffi.string(fail.message).decode(errors="replace").split(":\n", 1)
        assert fail.code == getattr(self.lib, code)
        return SimpleNamespace(code=code, message=message, errnum=fail.errnum)
