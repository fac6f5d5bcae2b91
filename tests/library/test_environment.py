"""A routine leaves the calling program's floating-point state alone, and ignores its locale."""

import subprocess

import pytest
from toolchain import at_one_width, at_the_other_width, need, sh

# LAPACK's eigensolver for large orders tests the arithmetic by dividing by zero.
TRAPPED = """
use, intrinsic :: ieee_arithmetic
use nag_library
implicit none
integer, parameter :: p = 140
real(nag_wp) :: s(p, p), e(p), stat(4), com(p), psi(p), res(p*p), fl(p, 2), none(1), first
integer :: i, j, isx(p), iop(5), iwk(1), ifail
! The run-time library keeps this kind, even under -fdefault-integer-8.
logical(4) :: before(5), after(5), halts(5), still_halts(5)
type(ieee_round_type) :: rounding
isx = 1
iop = [1, 0, 50, 3, 15]
s = reshape([((0.5d0**min(abs(i - j), 3), i = 1, p), j = 1, p)], [p, p])
call ieee_set_flag(ieee_all, .false._4)
call ieee_get_flag(ieee_all, before)
call ieee_get_halting_mode(ieee_all, halts)
{calls}
call ieee_get_flag(ieee_all, after)
call ieee_get_halting_mode(ieee_all, still_halts)
first = stat(1)
call ieee_set_rounding_mode(ieee_up)
{last}
call ieee_get_rounding_mode(rounding)
print *, all(before .eqv. after), all(halts .eqv. still_halts)
print *, rounding == ieee_up, stat(1) == first
call ieee_set_flag(ieee_all, .false._4)
stop
end
"""
CALL = """ifail = 1
call {}('C', 'U', 999, p, s, p, p, isx, 2, none, e, stat, com, psi, res, fl, p, iop, iwk, none, &
    999999, ifail)
if (ifail /= 0 .and. ifail /= 6) error stop 1
"""


@at_one_width
@pytest.mark.parametrize("traps", ["none", "invalid,zero,overflow", "underflow,denormal"])
def test_traps_flags_and_rounding_are_as_the_caller_had_them(library, traps, tmp_path):
    calls = [CALL.format(f"g03caf{name}") for name in ("_minres", "_rao", "_gls", "")]
    (tmp_path / "main.f90").write_text(TRAPPED.format(calls="".join(calls), last=calls[-1]))
    options = [f"-ffpe-trap={traps}"] * (traps != "none")
    program = library.link(tmp_path / "main.f90", "gfortran", "-ffree-line-length-none", *options)
    done = subprocess.run([program], capture_output=True, text=True, env={})
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, ["T"] * 4, "")


PRINTER = r"""
#include <g03.h>
#include <locale.h>
#include <stdio.h>
int main(int count, char **words) {
    double s[] = {1, .72, .63, .72, 1, .56, .63, .56, 1}, small[] = {1e-9, -2.5}, g = -0.5;
    double e[3], stat[4], com[3], psi[3], res[3], fl[3];
    g03_int one = 1, two = 2, p = 3, n = 99, lwk = 999, isx[] = {1, 1, 1}, iop[] = {1, 9, 99, 3, 5};
    g03_int ifail = -1;
    if (count != 2 || !setlocale(LC_ALL, words[1]))
        return 1;
    printf("%.1f\n", 0.5);
    x04caf_("G", " ", &p, &p, s, &p, "One, 2,3", &ifail, 1, 1, 8);
    x04caf_("G", " ", &one, &two, small, &one, "", &ifail, 1, 1, 0);
    g03caf_("C", "U", &n, &p, s, &p, &p, isx, &one, 0, e, stat, com, psi, res, fl, &p, iop, 0, 0,
            &lwk, &ifail);
    ifail = -1;
    g03baf_("U", &g, &p, &two, s, &p, s, s, &p, &g, &n, &one, 0, &ifail);
    return 0;
}
"""


@at_the_other_width
@pytest.mark.parametrize("name", ["de_DE", "ps_AF"])  # the second's mark has two bytes
def test_the_decimal_mark_is_a_point_in_any_locale(library, name, tmp_path):
    need("localedef")
    sh("localedef", "-i", name, "-f", "UTF-8", tmp_path / name)
    (tmp_path / "main.c").write_text(PRINTER)
    program = library.link(tmp_path / "main.c", "cc")
    plain, local = (
        subprocess.run([program, locale], capture_output=True, env={"LOCPATH": str(tmp_path)})
        for locale in ("C", name)
    )
    own, ours = local.stdout.split(b"\n", 1)
    assert own != b"0.5" and b"One, 2,3" in ours and b"0.7200" in ours and b"Criterion" in ours
    assert plain.stdout == b"0.5\n" + ours
    assert local.stderr == plain.stderr and b"G = -0.5" in local.stderr
