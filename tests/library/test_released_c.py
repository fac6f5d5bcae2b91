"""C programs written against a release compile and run as before, and need no new link."""

import re
import subprocess

import pytest
from support import DATA, EXAMPLES
from toolchain import STRICT, VERDICT, at_one_width, need, sh

# e0e3396 had no nag.h, and its g03.h lacked only g03aaf_.
RELEASED = DATA / "released" / "include-571bf53"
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


@at_one_width
@pytest.mark.parametrize("name", ["nagc_factor.c", "nagc_rotate.c", "nagc_components.c"])
def test_code_compiled_with_the_released_nag_h_runs_on_this_library(library, name):
    program = library.link(
        EXAMPLES / name, "cc", "-include", RELEASED / "nag.h", LEAN, package="g03-nagc"
    )
    assert sh(program, env={}).endswith(VERDICT)


@at_one_width
def test_code_compiled_with_the_released_g03_h_runs_on_this_library(library, tmp_path):
    text = f'#include "{RELEASED}/g03.h"\n' + as_released("fortran_symbols.c", "g03_int")
    assert run(library, tmp_path, text, "cc").endswith(VERDICT)


@at_one_width
def test_the_soname_and_the_released_symbols_stay(library):
    need("objdump")
    table = sh("objdump", "-pT", library.prefix / "lib" / "libg03.so")
    headers = (RELEASED / "g03.h").read_text() + (RELEASED / "nag.h").read_text()
    released = set(re.findall(r"\b(?:[gx]0\w+_|[egx]0\w{3}c)\b", headers))
    assert re.search(r"SONAME +libg03\.so\.0\n", table)
    assert len(released) == 34 and released <= set(re.findall(r"\.text.* (\w+)\n", table))


@at_one_width
def test_the_released_values_and_layouts_stay(library, tmp_path):
    text = re.sub(r"(?s)/\*.*?\*/", "", (RELEASED / "nag.h").read_text())
    facts = ["sizeof(Integer)"]
    for members in re.findall(r"enum {(.*?)}", text, re.DOTALL):
        facts += re.findall(r"N\w+", members)
    for fields, name in re.findall(r"struct {(.*?)} (\w+)", text, re.DOTALL):
        fields = re.findall(r"(\w+)(?:\[\w+\])?[,;]", re.sub(r"\)\(.*\)", "", fields))
        facts += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in fields)]
    prints = "".join(f'printf("{fact} %d\\n", (int){fact});\n' for fact in facts)
    main = f"#include <stddef.h>\nint main(void) {{\n{prints}}}\n"
    then = run(library, tmp_path, f'#include "{RELEASED}/nag.h"\n{main}', "cc")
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
@pytest.mark.parametrize(
    ("own", "language"),
    [
        ("void x04abf_(const int *, int *);", "c"),
        ("void g03caf_();", "c"),
        ("void f(void) { void g03caf_(); }", "c"),
        ('extern "C" void x04abf_(const int *, int *);', "c++"),
        ('namespace own { extern "C" void x04abf_(int *, int *); }', "c++"),
        ("typedef char Charlen;", "c"),
        ("enum { NE_INT };", "c"),
    ],
)
def test_a_declaration_that_would_mislead_is_an_error_until_nag_h_is_lean(library, own, language):
    compiler = ["cc", "-std=c99", "-xc"] if language == "c" else ["c++", "-xc++"]
    # One in a scope that ends before nag.h cannot be given the other routine.
    is_scoped = own.endswith("}")
    orders = [NAG_H + own] if is_scoped else [NAG_H + own, f"{own}\n{NAG_H}"]
    for text in orders:
        assert refuses(library, text, *compiler) and not refuses(library, text, *compiler, LEAN)


@at_one_width
def test_no_routine_of_g03_h_escapes_that_error(library):
    names = set(re.findall(r"\b[gx]0\w+_\b", (RELEASED / "g03.h").read_text())) - {"x02ajf_"}
    for name in names:
        for text in (f"void {name}();\n{NAG_H}", f"{NAG_H}void {name}();"):
            assert refuses(library, text, "cc", "-std=c99", "-xc"), text


@at_one_width
@pytest.mark.parametrize("order", ["{own}{nag}", "{nag}{own}"])
def test_a_programs_own_macros_win(library, tmp_path, order):
    own = "#define Charlen char\n#define NE_INT 7\n#define NE_NO_LICENCE (-1)\n"
    text = order.format(own=own, nag=NAG_H)
    text += "int main(void) { return sizeof(Charlen) != 1 || NE_INT + NE_NO_LICENCE != 6; }\n"
    run(library, tmp_path, text, "cc", "-std=c89", *STRICT)
