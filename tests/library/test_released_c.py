"""C programs written against a release compile and run as before, and need no new link.

test_c_callers.py has the many ways of calling the Fortran symbols.
"""

import re
import subprocess

import pytest
from support import DATA, EXAMPLES
from toolchain import STRICT, VERDICT, at_one_width, need, sh

HEADERS = {
    name: DATA / "released" / f"include-{name}" for name in ("e0e3396", "571bf53", "1bb139c")
}
NAG_RELEASES = ["571bf53", "1bb139c"]  # e0e3396 had no nag.h
NAG_H, LEAN = "#include <nag.h>\n", "-DG03_LEAN_NAG_H"


def as_released(name, integer):
    """NAG's example, with the integers of the Fortran symbols themselves, less its #include."""
    text = (EXAMPLES / name).read_text().replace(NAG_H, "")
    return text.replace("Integer", integer).replace("Charlen", "size_t")


def run(library, folder, text, *compiler):
    need(compiler[0])
    (folder / "main.c").write_text(text)
    return sh(library.link(folder / "main.c", *compiler, package="g03-nagc"), env={})


def refuses(library, text, *compiler):
    """Whether it is an error, and not merely a warning, to compile this."""
    need(compiler[0])
    headers = [flag for flag in library.flags(package="g03-nagc") if flag.startswith("-I")]
    command = [*compiler, *headers, "-w", "-fsyntax-only", "-"]
    return subprocess.run(command, input=text, text=True, capture_output=True).returncode != 0


def run_as_released(library, folder, release, text, *compiler):
    """Compiles with a release's headers, as it would have installed them, and no others."""
    need(compiler[0])
    for header in HEADERS[release].iterdir():
        width = "int64_t g03_int" if library.wide else "int32_t g03_int"
        (folder / header.name).write_text(header.read_text().replace("int32_t g03_int", width))
    libraries = [flag for flag in library.flags() if not flag.startswith("-I")]
    command = [*compiler, f"-I{folder}", f"-I{EXAMPLES}", "-", "-o", folder / "program"]
    sh(*command, *libraries, input=text)
    return sh(folder / "program", env={})


@pytest.mark.parametrize("release", NAG_RELEASES)
@pytest.mark.parametrize("name", ["nagc_factor.c", "nagc_rotate.c", "nagc_components.c"])
def test_code_compiled_with_a_released_nag_h_runs_on_this_library(library, tmp_path, release, name):
    text = (EXAMPLES / name).read_text()
    assert run_as_released(library, tmp_path, release, text, "cc", "-xc").endswith(VERDICT)


@pytest.mark.parametrize(
    ("release", "headers", "integer"),
    [
        ("e0e3396", ["g03.h"], "g03_int"),
        ("571bf53", ["nag.h", "g03.h"], "g03_int"),
        ("1bb139c", ["g03.h"], "g03_int"),
        ("1bb139c", ["nag.h"], "Integer"),  # which links g03caf_64_
        ("1bb139c", ["nag.h", "g03.h"], "g03_int"),  # which links g03caf_alias_
    ],
)
def test_code_compiled_with_the_released_fortran_symbols_runs_on_this_library(
    library, tmp_path, release, headers, integer
):
    text = "".join(f"#include <{header}>\n" for header in headers)
    text += as_released("fortran_symbols.c", integer)
    assert run_as_released(library, tmp_path, release, text, "cc", "-xc").endswith(VERDICT)


@at_one_width
@pytest.mark.parametrize(("release", "count"), [("e0e3396", 17), ("571bf53", 34), ("1bb139c", 68)])
def test_the_soname_and_the_released_symbols_stay(library, release, count):
    need("objdump")
    table = sh("objdump", "-pT", library.prefix / "lib" / "libg03.so")
    programs = ["#include <g03.h>"]
    if release in NAG_RELEASES:
        programs += ["#include <nag.h>\n#include <g03.h>"]
    declared = "".join(
        sh("cc", "-E", "-P", f"-I{HEADERS[release]}", "-", input=p) for p in programs
    )
    released = set(re.findall(r"\b(?:[gx]0\w+_|[egx]0\w{3}c)\b", declared))
    assert re.search(r"SONAME +libg03\.so\.0\n", table)
    assert len(released) == count and released <= set(re.findall(r"\.text.* (\w+)\n", table))


@at_one_width
@pytest.mark.parametrize("release", NAG_RELEASES)
def test_the_released_values_and_layouts_stay(library, tmp_path, release):
    text = re.sub(r"(?s)/\*.*?\*/|#[^\n]*", "", (HEADERS[release] / "nag.h").read_text())
    facts = ["sizeof(Integer)"]
    for members in re.findall(r"enum {(.*?)}", text, re.DOTALL):
        facts += re.findall(r"N\w+", members)
    for fields, name in re.findall(r"struct {(.*?)} (\w+)", text, re.DOTALL):
        fields = re.findall(r"(\w+)(?:\[\w+\])?[,;]", re.sub(r"\)\(.*\)", "", fields))
        facts += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in fields)]
    prints = "".join(f'printf("{fact} %d\\n", (int){fact});\n' for fact in facts)
    main = f"#include <stddef.h>\nint main(void) {{\n{prints}}}\n"
    then = run_as_released(library, tmp_path, release, NAG_H + main, "cc", "-xc")
    assert "NE_BAD_PARAM 70\n" in then and "offsetof(NagError, handler)" in then
    assert run(library, tmp_path, NAG_H + main, "cc") == then


@pytest.mark.parametrize("headers", [("g03.h", "nag.h"), ("nag.h", "g03.h")], ids="-".join)
@pytest.mark.parametrize("compiler", [["cc", "-std=c89"], ["c++", "-xc++"]], ids=["c", "c++"])
def test_beside_g03_h_the_routines_take_g03_int(library, tmp_path, headers, compiler):
    text = "".join(f"#include <{header}>\n" for header in headers)
    text += "g03_estimator *const estimators[] = {g03caf_, g03caf_gls_};\n"
    text += as_released("fortran_symbols.c", "g03_int").replace("&ifail, 1);", "&ifail);")
    assert run(library, tmp_path, text, *compiler, *STRICT).endswith(VERDICT)


OWN_DECLARATIONS = "void g03caf_(), g03baf_(), x04caf_();\n"


@at_one_width
@pytest.mark.parametrize(("header", "flags"), [("nag.h", [LEAN]), ("nagg03.h", [])])
def test_a_program_may_keep_its_own_declarations(library, tmp_path, header, flags):
    text = f"#include <{header}>\ntypedef int Charlen;\n{OWN_DECLARATIONS}"
    text += as_released("fortran_symbols.c", "int")
    assert run(library, tmp_path, text, "cc", "-std=c99", *flags).endswith(VERDICT)


@at_one_width
@pytest.mark.parametrize("own", ["typedef char Charlen;\n", "enum { NE_INT };\n"])
def test_a_name_that_clashes_is_an_error_until_nag_h_is_lean(library, own):
    compiler = ["cc", "-std=c99", "-xc"]
    for text in (NAG_H + own, own + NAG_H):
        assert refuses(library, text, *compiler) and not refuses(library, text, *compiler, LEAN)


@at_one_width
@pytest.mark.parametrize("order", ["{own}{nag}", "{nag}{own}"])
def test_a_programs_own_macros_win(library, tmp_path, order):
    own = "#define Charlen char\n#define NE_INT 7\n#define NE_NO_LICENCE (-1)\n"
    text = order.format(own=own, nag=NAG_H)
    text += "int main(void) { return sizeof(Charlen) != 1 || NE_INT + NE_NO_LICENCE != 6; }\n"
    run(library, tmp_path, text, "cc", "-std=c89", *STRICT)
