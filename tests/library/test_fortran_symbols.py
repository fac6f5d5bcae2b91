"""The Fortran symbols that nag.h and nagmk26.h declare, alone and beside g03.h."""

import re

import pytest
from support import EXAMPLES
from toolchain import STRICT, VERDICT, at_one_width, need, sh

C89, C_PLUS_PLUS = ["cc", "-std=c89"], ["c++", "-xc++"]
INCLUDES = {
    "nag": "#include <nag.h>",
    "nagmk26": "#include <nagmk26.h>",
    "nag-first": "#include <nag.h>\n#include <nagmk26.h>",
    "nagmk26-first": "#include <nagmk26.h>\n#include <nag.h>",
    "older-first": "#include <nagg03.h>\n#include <nag.h>",
}


def run_with(library, folder, name, includes, compiler):
    need(compiler[0])
    text, count = re.subn(r"#include <nag\w*\.h>", includes, (EXAMPLES / name).read_text())
    assert count == 1
    (folder / name).write_text(text)
    return sh(library.link(folder / name, *compiler, *STRICT, package="g03-nagc"), env={})


@pytest.mark.parametrize("header", ["nag", "nagmk26"])
@pytest.mark.parametrize(("suffix", "compiler"), [("c", C89), ("cpp", C_PLUS_PLUS)])
def test_each_header_gives_the_published_results(library, tmp_path, header, suffix, compiler):
    name = f"fortran_symbols.{suffix}"
    assert run_with(library, tmp_path, name, INCLUDES[header], compiler).endswith(VERDICT)


@at_one_width
@pytest.mark.parametrize("order", ["nag-first", "nagmk26-first", "older-first"])
@pytest.mark.parametrize("compiler", [C89, C_PLUS_PLUS], ids=["c", "c++"])
def test_the_headers_go_together_in_any_order(library, tmp_path, order, compiler):
    includes = INCLUDES[order]
    if compiler is C_PLUS_PLUS:
        includes = f'extern "C" {{\n{includes}\n}}'
    assert run_with(library, tmp_path, "fortran_symbols.c", includes, compiler).endswith(VERDICT)


@at_one_width
@pytest.mark.parametrize("compiler", [C89, C_PLUS_PLUS], ids=["c", "c++"])
def test_nagmk26_has_nags_types_and_none_of_the_c_interface(library, tmp_path, compiler):
    need(compiler[0])
    (tmp_path / "main.c").write_text("""
#include <nagmk26.h>
int NagError, Nag_TRUE, NE_NOERROR, NAG_ALLOC, nag_mv_factor, g03cac, g03_int;
static void (NAG_CALL *const rotate)(const char *, const double *, const Integer *,
    const Integer *, const double *, const Integer *, double *, double *, const Integer *,
    const double *, const Integer *, Integer *, double *, Integer *, Charlen) = &g03baf_;
int main(void) {
    /* Only a routine that reads all 64 bits finds that ldfl < nvar. */
    Integer nvar = ((Integer)1 << 32) + 2, two = 2, iter, ifail = 1, get = 0, unit = -1;
    double fl[] = {.8, .6, .3, -.4}, flr[4], r[4], g = 1, acc = 1e-5;
    rotate("U", &g, &nvar, &two, fl, &two, flr, r, &two, &acc, &two, &iter, 0, &ifail, 1);
    x04abf_(&get, &unit);
    return !(ifail == 1 && unit == 6 && 1 / x02ajf_() == 9007199254740992.0);
}
""")
    sh(library.link(tmp_path / "main.c", *compiler, *STRICT, package="g03-nagc"))


@at_one_width
def test_the_folder_of_nags_headers_needs_no_other(library):
    folder = library.prefix / "include" / "g03-nagc"
    sh("cc", "-fsyntax-only", *STRICT, f"-I{folder}", EXAMPLES / "fortran_symbols.c")
