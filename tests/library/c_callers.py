"""The kinds of C and C++ program that call the Fortran symbols, and what becomes of each.

Every kind is one program, with its own first lines, its own type of integer and a few edits.
"""

# The table is easier to read with one line for each kind.
# ruff: noqa: E501

from typing import NamedTuple

# Each integer has neighbours, which spoil a read that is too wide and show a write that is. A write
# that is too narrow leaves half of a -1 behind. One factor fits equal correlations of 1/2 exactly,
# with uniquenesses of 1/2.
PROGRAM = """
typedef struct { T before, value, after; } guarded;

static int holds(guarded integer, T value) {
    return integer.before == 7 && integer.value == value && integer.after == 7;
}

int main(void) {
    guarded get = {7, 0, 7}, unit = {7, -1, 7}, ifail = {7, -1, 7};
    guarded n = {7, 99, 7}, p = {7, 4, 7}, k = {7, 1, 7}, lwk = {7, 104, 7};
    T isx[] = {1, 1, 1, 1}, iop[] = {1, -1, 500, 2, 5}, iwk[18];
    double x[] = {1, .5, .5, .5, .5, 1, .5, .5, .5, .5, 1, .5, .5, .5, .5, 1};
    double wt[1] = {0}, e[4], stat[4], com[4], psi[4], res[6], fl[4], wk[104];
    size_t one = 1;
    (void)isx, (void)iop, (void)iwk, (void)wt, (void)one;

    x04abf_(&get.value, &unit.value);
    g03caf_("C", "U", &n.value, &p.value, x, &p.value, &p.value, isx, &k.value, wt, e, stat, com,
            psi, res, fl, &p.value, iop, iwk, wk, &lwk.value, &ifail.value, one, one);
    return !(holds(unit, 6) && holds(ifail, 0) && psi[3] > .499 && psi[3] < .501);
}
"""

# The installations in which a kind works. In any other it must not compile.
BOTH, LP64, ILP64, NEITHER = {"LP64", "ILP64"}, {"LP64"}, {"ILP64"}, set()
OLD, NEW = ("571bf53",), ("1bb139c",)


class Caller(NamedTuple):
    top: str  # the lines before PROGRAM
    integer: str  # T. INTEGER stands for the type that the installation's Fortran has
    edits: dict[str, str] = {}  # noqa: RUF012
    c: set[str] | None = None  # None if the program is not of that language
    cxx: set[str] | None = None
    releases: tuple[str, ...] = ()  # those with which it worked, in an LP64 installation

    def source(self, wide):
        text = PROGRAM
        for old, new in self.edits.items():
            assert old in text
            text = text.replace(old, new)
        integer = self.integer.replace("INTEGER", "long" if wide else "int")
        return f"#define T {integer}\n{self.top}{text}"


NAG, MK26, G03 = "#include <nag.h>\n", "#include <nagmk26.h>\n", "#include <g03.h>\n"
LEAN = "#define G03_LEAN_NAG_H\n" + NAG
UNPROTOTYPED = "void x04abf_(), g03caf_();\n"
PROTOTYPES = """
#include <stddef.h>
#ifdef __cplusplus
extern "C" {
#endif
void x04abf_(T *, T *);
void g03caf_(const char *, const char *, T *, T *, double *, T *, T *, T *, T *, double *, double *,
             double *, double *, double *, double *, double *, T *, T *, T *, double *, T *, T *,
             size_t, size_t);
#ifdef __cplusplus
}
#endif
"""
IN_A_NAMESPACE = f"#include <stddef.h>\nnamespace own {{{PROTOTYPES}}}\nusing namespace own;\n"
TABLE = "struct { void (*x04abf_)(const T *, T *); } table;\n"
WRAPPED = 'extern "C" {\n#include <nag.h>\n}\n'

OWN_ROUTINE = """
#ifdef __cplusplus
extern "C"
#endif
void x04abf_(T *get, T *unit) { *unit = *get + 42; }
"""

GET_UNIT = "x04abf_(&get.value, &unit.value);"
NO_LENGTHS = {", one, one)": ")"}
CONSTANTS = {
    "guarded n": "const guarded n",
    "guarded get = {7, 0, 7},": "const guarded get = {7, 0, 7}; guarded",
}
NULLS = {"wt, e, stat": "NULL, e, stat", "iwk, wk, &": "0, wk, &"}
SOME_VOID = {"isx, &k": "(const void *)isx, &k", "&ifail.value": "(void *)&ifail.value"}
ALL_VOID = {GET_UNIT: "x04abf_((void *)&get.value, (void *)&unit.value);"}
LITERALS = {
    "isx, &k": "(T[]){1, 1, 1, 1}, &k",
    "iop, iwk, wk": "(T[]){1, -1, 500, 2, 5}, iwk, wk",
    "&n.value": "(n.value ? &(T){99} : 0)",
}
IN_A_BLOCK = {"size_t one": "void x04abf_(), g03caf_();\n    size_t one"}
ADDRESS = {GET_UNIT: "{ void (*f)(const T *, T *) = &x04abf_; f(&get.value, &unit.value); }"}
OWN_ADDRESS = {GET_UNIT: "{ void (*f)(T *, T *) = x04abf_; f(&get.value, &unit.value); }"}
UNTYPED_ADDRESS = {GET_UNIT: "{ void (*f)() = x04abf_; f(&get.value, &unit.value); }"}
AUTO_ADDRESS = {GET_UNIT: "constexpr auto f = &x04abf_; (*f)(&get.value, &unit.value);"}
ESTIMATOR = {"size_t one": "g03_estimator *fit = g03caf_;\n    size_t one", "g03caf_(": "fit("}
QUALIFIED = {"x04abf_(": "::x04abf_(", "g03caf_(": "::g03caf_("}
MEMBER = {GET_UNIT: "table.x04abf_ = x04abf_; (table.x04abf_)(&get.value, &unit.value);"}
MEMBER_CALL = {GET_UNIT: "table.x04abf_ = x04abf_; table.x04abf_(&get.value, &unit.value);"}
INT_ARRAY = {"T isx[] = {1, 1, 1, 1},": "int isx[] = {1, 1, 1, 1}; T"}
INTEGER_ARRAY = {"T isx[] = {1, 1, 1, 1},": "Integer isx[] = {1, 1, 1, 1}; T"}
GETS_42 = {"holds(unit, 6)": "holds(unit, 42)"}
WHOLE_ARRAY = {"isx, &k": "&isx, &k"}
INT_LITERAL = {"isx, &k": "(int[]){1, 1, 1, 1}, &k"}

# fmt: off
CALLERS = {
    # With no declaration of the program's own.
    "int":                        Caller(NAG, "int", c=LP64, releases=OLD),
    "int-in-c++":                 Caller(NAG, "int", cxx=LP64),
    "unsigned":                   Caller(NAG, "unsigned", {"-1": "~0u"}, c=LP64, releases=OLD),
    "short":                      Caller(NAG, "short", c=NEITHER, cxx=NEITHER),
    "Integer":                    Caller(NAG, "Integer", c=BOTH, cxx=BOTH, releases=NEW),
    "long-long":                  Caller(NAG, "long long", c=BOTH, releases=NEW),
    "no-lengths":                 Caller(NAG, "INTEGER", NO_LENGTHS, c=BOTH, releases=OLD),
    "Integer-no-lengths":         Caller(NAG, "Integer", NO_LENGTHS, c=ILP64, cxx=ILP64),
    "const-int":                  Caller(NAG, "int", CONSTANTS, c=LP64, releases=OLD),
    "const-Integer":              Caller(NAG, "Integer", CONSTANTS, c=BOTH, cxx=BOTH, releases=NEW),
    "null-int":                   Caller(NAG, "int", NULLS, c=LP64, releases=OLD),
    "null-Integer":               Caller(NAG, "Integer", NULLS, c=BOTH, cxx=BOTH, releases=NEW),
    "literals-int":               Caller(NAG, "int", LITERALS, c=LP64, releases=OLD),
    "literals-Integer":           Caller(NAG, "Integer", LITERALS, c=BOTH, releases=NEW),
    "address-of-an-array":        Caller(NAG, "Integer", WHOLE_ARRAY, c=NEITHER, cxx=NEITHER, releases=NEW),
    "qualified":                  Caller(NAG, "Integer", QUALIFIED, cxx=BOTH, releases=NEW),
    "within-extern-c":            Caller(WRAPPED, "Integer", cxx=BOTH, releases=NEW),
    "nagmk26":                    Caller(MK26, "Integer", c=BOTH, cxx=BOTH, releases=NEW),
    "nagmk26-literals":           Caller(MK26, "Integer", LITERALS, c=BOTH, releases=NEW),
    "nagmk26-int":                Caller(MK26, "int", c=NEITHER, cxx=LP64),

    # The same call, all void, meant int in one release and Integer in the other.
    "some-void-int":              Caller(NAG, "int", SOME_VOID, c=LP64, releases=OLD),
    "some-void-Integer":          Caller(NAG, "Integer", SOME_VOID, c=BOTH, releases=NEW),
    "all-void-int":               Caller(NAG, "INTEGER", ALL_VOID, c=ILP64, releases=OLD),
    "all-void-Integer":           Caller(NAG, "Integer", ALL_VOID, c=ILP64, releases=NEW),
    "all-void-nagmk26":           Caller(NAG + MK26, "Integer", ALL_VOID, c=BOTH, releases=NEW),
    "all-void-g03-first":         Caller(G03 + NAG, "g03_int", ALL_VOID, c=BOTH, releases=OLD + NEW),
    "all-void-g03-last":          Caller(NAG + G03, "g03_int", ALL_VOID, c=BOTH, releases=OLD + NEW),

    # With both widths in one call.
    "mixed-int-array":            Caller(NAG, "Integer", INT_ARRAY, c=NEITHER, cxx=NEITHER),
    "mixed-Integer-array":        Caller(NAG, "int", INTEGER_ARRAY, c=NEITHER, cxx=NEITHER),
    "mixed-literal":              Caller(NAG, "Integer", INT_LITERAL, c=NEITHER),
    "mixed-nagmk26":              Caller(MK26, "Integer", INT_ARRAY, c=NEITHER, cxx=NEITHER),
    "mixed-declared":             Caller(UNPROTOTYPED + NAG, "int", INTEGER_ARRAY, c=NEITHER),
    "mixed-g03":                  Caller(G03 + NAG, "int", INTEGER_ARRAY, c=NEITHER, cxx=NEITHER),

    # With the program's own declarations.
    "prototypes-before":          Caller(PROTOTYPES + NAG, "INTEGER", c=BOTH, cxx=BOTH, releases=OLD),
    "prototypes-before-int":      Caller(PROTOTYPES + NAG, "int", c=LP64, cxx=LP64, releases=OLD),
    "prototypes-before-long":     Caller(PROTOTYPES + NAG, "long", c=BOTH, cxx=BOTH),
    "prototypes-before-long-long": Caller(PROTOTYPES + NAG, "long long", c=BOTH, cxx=NEITHER),
    "prototypes-after":           Caller(NAG + PROTOTYPES, "INTEGER", c=NEITHER, cxx=NEITHER, releases=OLD),
    "prototypes-after-Integer":   Caller(NAG + PROTOTYPES, "Integer", c=NEITHER, cxx=NEITHER),
    "unprototyped-before":        Caller(UNPROTOTYPED + NAG, "INTEGER", c=BOTH, releases=OLD),
    "unprototyped-after":         Caller(NAG + UNPROTOTYPED, "INTEGER", c=BOTH, releases=OLD),
    "unprototyped-after-Integer": Caller(NAG + UNPROTOTYPED, "Integer", c=BOTH),
    "unprototyped-in-a-block":    Caller(NAG, "INTEGER", IN_A_BLOCK, c=BOTH, releases=OLD),
    "unprototyped-nagmk26":       Caller(MK26 + UNPROTOTYPED, "Integer", c=NEITHER),
    "as-f2c-declares":            Caller(NAG + "extern int x04abf_(), g03caf_();\n", "INTEGER", c=BOTH, releases=OLD),
    "own-routine":                Caller(OWN_ROUTINE + NAG, "int", GETS_42, c=LP64, cxx=LP64, releases=OLD),
    "namespace-before":           Caller(IN_A_NAMESPACE + NAG, "INTEGER", cxx=BOTH, releases=OLD),
    "namespace-after":            Caller(NAG + IN_A_NAMESPACE, "INTEGER", cxx=NEITHER, releases=OLD),

    # With a routine's address, or a member of its name.
    "address":                    Caller(NAG, "Integer", ADDRESS, c=NEITHER, cxx=BOTH, releases=NEW),
    "address-nagmk26":            Caller(NAG + MK26, "Integer", ADDRESS, c=BOTH, cxx=BOTH, releases=NEW),
    "address-declared-nagmk26":   Caller(UNPROTOTYPED + MK26, "int", UNTYPED_ADDRESS, c=NEITHER),
    "address-auto":               Caller(NAG, "Integer", AUTO_ADDRESS, cxx=BOTH, releases=NEW),
    "address-prototyped":         Caller(PROTOTYPES + NAG, "INTEGER", OWN_ADDRESS, c=BOTH, cxx=NEITHER, releases=OLD),
    "address-unprototyped":       Caller(NAG + UNPROTOTYPED, "INTEGER", UNTYPED_ADDRESS, c=BOTH, releases=OLD),
    "address-g03-first":          Caller(G03 + NAG, "g03_int", ADDRESS, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "address-g03-last":           Caller(NAG + G03, "g03_int", ADDRESS, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "address-g03-nagmk26":        Caller(MK26 + G03, "g03_int", ADDRESS, c=BOTH, cxx=BOTH, releases=NEW),
    "member":                     Caller(NAG + UNPROTOTYPED + TABLE, "INTEGER", MEMBER, c=BOTH, releases=OLD),
    "member-called":              Caller(NAG + G03 + TABLE, "g03_int", MEMBER_CALL, c=NEITHER, cxx=BOTH, releases=OLD + NEW),

    # Beside g03.h.
    "g03-first":                  Caller(G03 + NAG, "g03_int", NO_LENGTHS, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "g03-last":                   Caller(NAG + G03, "g03_int", NO_LENGTHS, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "g03-first-nagmk26":          Caller(G03 + MK26, "g03_int", NO_LENGTHS, c=BOTH, cxx=BOTH, releases=NEW),
    "estimator-type":             Caller(NAG + G03, "g03_int", ESTIMATOR, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "estimator-type-nagmk26":     Caller(MK26 + G03, "g03_int", ESTIMATOR, c=BOTH, cxx=BOTH, releases=NEW),
    "g03-first-Integer":          Caller(G03 + NAG, "Integer", c=BOTH, cxx=ILP64),
    "g03-last-Integer":           Caller(NAG + G03, "Integer", c=BOTH, cxx=ILP64),
    "g03-first-nagmk26-Integer":  Caller(G03 + MK26, "Integer", c=BOTH, cxx=ILP64),
    "g03-last-nagmk26-Integer":   Caller(MK26 + G03, "Integer", c=ILP64, cxx=ILP64),

    # With a nag.h that knows nothing of the Fortran symbols.
    "lean":                       Caller(LEAN + PROTOTYPES, "INTEGER", OWN_ADDRESS, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "lean-namespace":             Caller(LEAN + IN_A_NAMESPACE, "INTEGER", cxx=BOTH, releases=OLD + NEW),
    "lean-member-called":         Caller(LEAN + G03 + TABLE, "g03_int", MEMBER_CALL, c=BOTH, cxx=BOTH, releases=OLD + NEW),
    "lean-nagmk26":               Caller(LEAN + MK26, "Integer", c=BOTH, cxx=BOTH, releases=NEW),
    "older-header":               Caller("#include <nagg03.h>\n" + PROTOTYPES, "INTEGER", c=BOTH, cxx=BOTH, releases=OLD + NEW),
}
# fmt: on
