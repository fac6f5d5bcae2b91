"""`g03 audit` on small programs, in which each name is either used or only seems to be."""

import contextlib
import ctypes.util
import importlib
import json
import os
import random
import re
import shutil
import subprocess

import pytest
from commands import command
from support import EXAMPLES, ROOT, trials

from g03._audit import coverage
from g03._audit.lapack import STANDARD_NAMES
from g03._audit.symbols import is_binary, symbols_in
from g03._cli import main
from g03._common.notes import FileError

CSRC = ROOT / "csrc"

FIXED = f"""\
C     CALL G03EAF(X) is no longer used
c     call g03ecf(x)
*     CALL G03EFF(X)
!     CALL G03EHF(X)
CALL G03EJF(X)
      PROGRAM OLD
      DOUBLE PRECISION X02AJF, X01VEC(3), S14AVE, G01ECF
      COMMON /G05COM/ S10BUF(8), X01MAX
      EXTERNAL E04UDM, E04FUN
{"      CALL G03":72}G03FAF10
C     A comment may stand between the lines of a statement.
     1CAF(X, S10BUF(1), X01MAX)
      CALL G 0 3 B A F (X) ! CALL G03FCF(X)
\tCALL X04
\t1CAF('Not a comment! CALL G03GAF(X)', X02AJF())
      WRITE (6, *) 'It''s a long string that goes on to the next line:
     ! CALL G03DAF(X)', G01ECF(X)
   10 FORMAT (20H DON'T USE G03DBF(X))
   20 IF (X01VEC(1) .GT. S14AVE) CALL F06YAF(X)
     0CALL E04UCA(E04UDM, E04FUN); CALL G03CAE(X)
      CALL OWN(6HG03DCF, S15ABF(X))
      END
      DOUBLE PRECISION FUNCTION E04FUN(D02FCN)
      EXTERNAL D02FCN
      E04FUN = D02FCN()
      END
"""
FREE = """\
program new  ! call g03eaf(x)
  Use nag_library, Only: nag_wp, fit => nagf_mv_factor, &  ! g03ecf, &
     ! g03eff, &
     & nagf_lapackeig_dsyev, nagf_blas_dmcopy
  use nag_precisions
  real(kind=nag_wp) :: x01max = 1.0_nag_wp, s10buf(3)
  real(nag_wp), dimension(3) :: nag_work
  real(nag_wp), external :: x02amf
  interface
    subroutine rotate(x) bind(c, name="g03bac")
    end subroutine
    subroutine g03faf(x)
    end subroutine g03faf
  end interface
call fit(x, s10buf(1), nag_work(2), x01max, settings%x01abf(1))
  print *, "Don't! call g03gaf(x) &
     &call g03daf(x)", nagf_machine_precision(); call g03&
     &ccf(x, e04udm)
#if 0
  call g03dbf(x)
#else
  if (x(1) > 0) call nag_own(x)
#endif
contains
  pure subroutine nag_own(x)
  end subroutine
end program
"""
C = r"""
#include <nag.h>
#include <nag_stdlib.h>
#include "g03eaf.h" /* nag_mv_distance_mat(x);
   g03ecc(x); */
#define G03CAF g03caf_
#define nag_check(fail) ((fail).code == NE_NOERROR)
#define S10BUF 10
#ifdef nag_debug
#endif
typedef struct { int x01abc; } nag_state;
enum { nag_ok, nag_bad };
static int nag_report(NagError *nag_fail, nag_state *state) { return use(nag_fail, state->x01abc); }
double g01ecf_(x) double *x; { return *x; }
void g03baf(double *x) { g03baf_(x); }
int main(void) {
    Nag_Boolean flag = Nag_TRUE;
    double x, s14ave, x01vec[S10BUF], *y = NAG_ALLOC(3, double);
    char quote = '"'; nag_mv_factor(x01vec, &s14ave, E04_DEFAULT, nag_ok); char other = '"';
    puts("http://g03efc(x) \" nag_mv_dendrogram(x) /*"); G03CAF(x); // g03ejc(x); \
    g03fac(x);
    x = x * nag_pi + X02AJC + g01ecf_(y) + nag_check(fail) + nag_report(0, 0);
    void *f = dlsym(library, "g03ccf_"); /* dlsym(library, "g03dcf_") */
    solver = nag_dgesv;
    f16yac(x), F77_CALL(s15abf)(y);
#if 0
#ifdef A
    g03dac(x);
#endif
    g03dbc(x);
#endif
    NAG_FREE(y);
}
"""
CPP = r"""
extern "C" { void x04caf_(const char *, ...) noexcept; }
int main() {
    std::vector<double> x01vec(1'000); g03cac(x01vec.data(), 2'000);
    auto text = R"end(g03eac(x) )" g03ecc(x)
        g03efc(x))end";
    nagcpp::opt::handle_solve_lp_ipm(handle, ::g03caf_64_);
}
"""
MATLAB = """\
function [x01lo, y] = analyse(x, ...  g03ea(x)
                              s10th)
%{
g03ec(x)
  %{
  g03ef(x)
  %}
g03eh(x)
%}
y = x'; z = g03ca(x', s10th); % it's g03ej(x)
fprintf('%d isn''t g03fa(x)', nag_int(3)); w = [x.' 'g03fc(x)']; x04ca(x);
disp("100% g03ga(x)"); nag_issue_warnings true
[x01lo, nag_count] = nag_mv_rot_orthomax(options.g03da, @g02bx, x02aj);
feval('g03cc', nag_own(x), nag_count); # g03db(x)
help g03dc
nag_lapack_dsyev(x); nag_mv_orthomax(x);
function y = nag_own(x)
"""
PYTHON = '''\
"""Calls mv.distance_mat(x) and lib.g03eaf_(x)."""
import naginterfaces.library.correg as cr, ctypes
from naginterfaces.library import (mv,  # opt,
                                   lapackeig as eig)
from g03.naginterfaces.library.mv import \\
    rot_promax as promax
from naginterfaces.base import utils, mv as low
import naginterfaces
print "Python 2 # mv.cluster_hier(x)", mv.factor(x).fl  # mv.cluster_kmeans(x)
print(f"mv.dendrogram(x) {cr.corrmat(x)}", promax(x), eig.dsyev(x), low.factor(x))
normal = naginterfaces.library.stat
normal.prob_normal(args.nag_path, getattr(mv, "z_scores"), other.mv.discrim(x))
lib.x02ajf_.restype = ctypes.c_double
g03baf = lib["g03baf_"]
ctypes.CDLL("libnag.so").g01ecf_(x)
self.x01vec = nag_own(self.x01vec, utils.FileObjManager().register(file))
def nag_own(x, error=utils.NagValueError, other=utils.NagCallbackTerminateWarning): pass
def g03ccf(x): return wrapped.g03ccf(x)
'''
# Each has its text, and then the names that are covered, in LAPACK, and missing.
SOURCES = {
    "old.f": (FIXED, "g03baf g03caf x02ajf x04caf", "f06yaf", "e04uca e04udm g01ecf g03cae s15abf"),
    "new.F90": (
        FREE,
        "g03bac g03ccf nagf_machine_precision nagf_mv_factor",
        "nagf_lapackeig_dsyev",
        "e04udm g03faf nagf_blas_dmcopy x02amf",
    ),
    "main.c": (C, "g03baf g03caf g03ccf nag_mv_factor x02ajc", "f16yac nag_dgesv", "nag_pi s15abf"),
    "main.cpp": (CPP, "g03cac g03caf_64 x04caf", "", "nagcpp::opt::handle_solve_lp_ipm"),
    "analyse.m": (
        MATLAB,
        "g03ca g03cc nag_int nag_issue_warnings nag_mv_rot_orthomax",
        "nag_lapack_dsyev",
        "g02bx nag_mv_orthomax x02aj x04ca",
    ),
    "script.py": (
        PYTHON,
        "correg.corrmat g03baf g03ccf mv.factor mv.rot_promax mv.z_scores utils.fileobjmanager "
        "x02ajf",
        "lapackeig.dsyev",
        "base.mv.factor g01ecf stat.prob_normal utils.nagcallbackterminatewarning",
    ),
}


def groups(covered="", lapack="", missing=""):
    return {"covered": covered.split(), "lapack": lapack.split(), "missing": missing.split()}


def audited(*paths):
    outcome = command("audit", *paths)
    assert outcome.out, outcome.err
    found = json.loads(outcome.out)
    assert outcome.status == (1 if found["lapack"] or found["missing"] else 0)
    return found


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Saves a file in an empty current folder, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def saved(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    return saved


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("latin-1", "\r"), ("utf-16", "\r\n")],
)
def test_every_use_is_found_and_nothing_else(write, name, encoding, ending):
    text, *expected = SOURCES[name]
    text = text.replace("longer", "l\xf6nger").replace("it's", "\xe7'a").replace("\n", ending)
    assert audited(write(name, text.encode(encoding))) == groups(*expected)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("old.f", "OLD.FOR"),
        ("old.f", "a.h"),
        ("new.F90", "a.inc"),
        ("new.F90", "a.f"),
        ("main.c", "a.h"),
        ("main.c", "a.inc"),
        ("main.cpp", "a.C"),
    ],
)
def test_the_lines_decide_where_the_suffix_does_not(write, source, name):
    text, *expected = SOURCES[source]
    assert audited(write(name, text)) == groups(*expected)


def test_code_past_column_72_is_read_with_a_note(write):
    text = f"      IF (N .GT. {'1 + ' * 12}1) CALL G03EAF(X)\n"
    text += f"{'      CALL G03':72}MAIN0020\n     1ECF(X)\n"
    outcome = command("audit", write("wide.f", text))
    assert outcome["missing"] == ["g03eaf", "g03ecf"]
    assert "line 1 has code past column 72" in outcome.err
    assert audited(write("remark.f", f"{'      X = 1':72}G03EAF(X)\n")) == groups()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.inc", "C CALL G03EAF(X)\n"),
        ("a.h", "/*\n* g03eac(x)\n* g03ecc(x)\n*/\n"),
        ("a.F", "#if defined(A) || \\\n  defined(B)\nCALL G03EAF(X)\n#endif\n"),
    ],
)
def test_a_comment_is_known_in_a_file_that_has_little_else(write, name, text):
    outcome = command("audit", write(name, text))
    assert (json.loads(outcome.out), outcome.err) == (groups(), "")


def test_an_import_of_everything_gets_a_note(write):
    outcome = command("audit", write("a.py", "from naginterfaces.library.mv import *\nfactor(x)\n"))
    assert outcome["covered"] == ["mv.factor"]
    assert "hides the names that g03 lacks" in outcome.err


@pytest.mark.parametrize(
    "text",
    [
        "from naginterfaces.library import mv, stat\nself.tails = stat\n",
        "from naginterfaces.library.stat import *\nprob_chisq(x, 2)\n",
        'tails = importlib.import_module("naginterfaces.library.stat")\n',
    ],
)
def test_a_module_that_g03_lacks_is_missing_even_if_no_call_is_seen(write, text):
    assert audited(write("a.py", text)) == groups(missing="stat")


def test_a_name_that_starts_with_data_is_no_data_statement(write):
    text = "data_loop: do while (g05caf(x) > 1/2)\ndata a /11hG01ECF(X), /\n"
    assert audited(write("a.f90", text)) == groups(missing="g05caf")


def test_the_report_gives_each_place_and_the_standard_name(write, capsys):
    assert main(["audit", write("old.f", FIXED), write("main.c", C), write("a.m", MATLAB)]) == 1
    report = " ".join(capsys.readouterr().out.split())
    for part in ("g03caf old.f:10 main.c:6, 20 ", "f06yaf (dgemm) old.f:19 ", "g03ca a.m:10 "):
        assert part in report
    assert report.index("g03 has") < report.index("(dgemm)") < report.index("g03 lacks")


def test_a_folder_is_one_program_and_what_was_not_read_is_named(write):
    write("src/main.f", "      CALL G03CAF(G01ECF(X))\n")
    write("src/deep/own.c", "double g01ecf_(double *x) { return *x; }\n")
    write("src/run", "#!/usr/bin/env python\nlib.g03baf_(x)\n")
    write("src/plot.R", '.Fortran("g03eaf")\n')
    write("src/.git/old.f", "      CALL G03EAF(X)\n")
    write("src/broken.o", b"\x7fELF\x02\x01")
    outcome = command("audit", "src", "src/main.f")
    assert (outcome.status, json.loads(outcome.out)) == (2, groups("g03baf g03caf"))
    notes = outcome.err.replace("\\", "/")
    for part in ("src/.git, src/plot.R", "g01ecf in src/deep/own.c", "broken.o could not be read"):
        assert part in notes
    os.remove("src/broken.o")
    assert audited("src") == groups("g03baf g03caf")


def test_misuse_has_status_2_and_names_the_cause(write):
    for paths, cause in [
        ([], "PATH"),
        ([write("a.f", FIXED), "absent.f"], "absent.f: No such file"),
        ([write("notes/read.me", "G03CAF"), "notes"], "known by its suffix"),
        (["a.f", write("cut.o", b"\x7fELF\x02\x01")], "cut.o: this binary file is damaged"),
    ]:
        outcome = command("audit", *paths)
        assert (outcome.status, outcome.out) == (2, "")
        assert cause in outcome.err


def test_the_examples_need_nothing_that_g03_lacks():
    found = audited(EXAMPLES)
    assert {"g03caf", "g03ca", "nag_mv_factor", "mv.factor"} <= set(found["covered"])
    assert found["lapack"] == found["missing"] == []


CALLER = """
void g03caf_64_(void), g03baf_alias_(void), g03cac(void), f07aaf_(void), G01ECF(void);
void __nag_library_MOD_g03eaf(void), __mine_MOD_g03ecf(void), dgemm_(void);
double x01vec[3];
const char *text = "g03faf_";
int main(void) {
    g03caf_64_(), g03baf_alias_(), g03cac(), f07aaf_(), G01ECF();
    __nag_library_MOD_g03eaf(), __mine_MOD_g03ecf(), dgemm_();
    return 0;
}
"""
CALLED = groups("g03baf g03cac g03caf", "f07aaf", "g01ecf g03eaf")
MOCK = "".join(f"void {name}(void) {{}}\n" for name in re.findall(r"(?!main)\b(\w+)\(void", CALLER))


def build(line):
    tool, *arguments = line.split()
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    subprocess.run([tool, *arguments], check=True)


@pytest.fixture
def caller(write):
    write("caller.c", CALLER)
    write("mock.c", MOCK)


@pytest.mark.parametrize(
    "target",
    [
        "x86_64-linux",
        "i386-linux",
        "powerpc64-linux",
        "arm64-apple-macos",
        "i386-apple-macos",
        "x86_64-windows-msvc",
        "i686-windows-msvc",
    ],
)
def test_an_object_of_any_platform_is_read_without_nm(caller, write, target, monkeypatch):
    build(f"clang --target={target} -c caller.c -o caller.o")
    monkeypatch.setenv("PATH", "")
    assert audited("caller.o") == CALLED

    with open("caller.o", "rb") as file:
        sound, rng = file.read(), random.Random(0)
    for _ in range(trials(100, 1000)):
        damaged = bytearray(sound)
        for _ in range(4):
            damaged[rng.randrange(len(sound))] = rng.choice([0, 255, rng.randrange(256)])
        with contextlib.suppress(FileError):  # any other exception fails the test
            assert not is_binary(bytes(damaged)) or symbols_in(bytes(damaged))


@pytest.mark.parametrize(("cc", "library"), [("cc", "a.so"), ("x86_64-w64-mingw32-gcc", "a.dll")])
def test_executables_and_shared_libraries(caller, cc, library):
    build(f"{cc} -shared -fPIC mock.c -o {library}")
    for flags in ("-O2", "-s", "-s -shared -fPIC"):
        build(f"{cc} {flags} caller.c ./{library} -o program.exe")
        assert audited("program.exe") == CALLED
    build(f"{cc} -static caller.c mock.c -o static.exe")
    outcome = command("audit", "static.exe")
    assert json.loads(outcome.out) == CALLED
    assert "static linking" in outcome.err


def test_an_object_satisfies_other_files_but_an_archive_only_itself(caller, write):
    write("own.c", "void f07aaf_(void) {}\n")
    build(f"cc -c caller.c own.c mock.c {write('empty.c', '')}")
    build("strip empty.o")
    build("ar rcs libcaller.a caller.o empty.o own.o")
    build("ar rcs libnag.a mock.o")
    assert audited("caller.o", "own.o") == audited("libcaller.a") == {**CALLED, "lapack": []}
    assert audited("caller.o", "libnag.a") == CALLED


@pytest.mark.parametrize(
    "line", ["cc -s -static caller.c mock.c", "gcc -flto -c caller.c", "clang -flto -c caller.c"]
)
def test_a_binary_without_symbols_is_refused(caller, line):
    build(f"{line} -o hidden")
    outcome = command("audit", "hidden")
    assert outcome.status == 2
    assert "symbols" in outcome.err


def test_fixed_form_is_read_as_gfortran_reads_it(write):
    build(f"gfortran -std=legacy -w -c {write('old.f', FIXED)}")
    assert audited("old.o") == audited("old.f")


def test_the_library_names_are_those_of_the_headers_and_the_module():
    def names(pattern, file):
        return set(re.findall(pattern, (CSRC / file).read_text(), re.MULTILINE))

    nag_h, module = "nagc/include/nag.h", "fortran/nag_library.f90"
    assert names(r"\b([gx]0\d\w+)_[()]", "include/g03_prototypes.h") == coverage.FORTRAN
    assert names(r"\b(nagf_\w+) =>", module) == coverage.FORTRAN_LONG
    assert names(r"\b([a-z]\d\d[a-z]{2}c)\(", nag_h) == coverage.C
    assert names(r"^#define (nag_\w+)", nag_h) == coverage.C_LONG


def test_the_toolbox_names_are_those_that_cmake_installs():
    folder = CSRC / "matlab"
    lists = re.findall(r"set\((?:long_)?names ([^)]*)\)", (folder / "CMakeLists.txt").read_text())
    files = {path.stem for path in folder.rglob("*.m")}
    assert files | set(" ".join(lists).split()) == coverage.TOOLBOX


def test_the_python_names_are_those_of_naginterfaces():
    names = set()
    for path in (ROOT / "g03" / "naginterfaces").glob("*/[a-z]*.py"):
        module = importlib.import_module(f"g03.naginterfaces.{path.parent.name}.{path.stem}")
        names |= {f"{path.stem}.{name}" for name in module.__all__}
    assert names == coverage.NAGINTERFACES


def test_blas_or_lapack_has_every_standard_name():
    if not (path := ctypes.util.find_library("lapack")):
        pytest.skip("needs LAPACK")
    lapack = ctypes.CDLL(path)
    assert [name for name in STANDARD_NAMES.values() if not hasattr(lapack, name + "_")] == []
