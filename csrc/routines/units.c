#include "routines/units.h"

#include "routines/calls.h"
#include "support/compiler.h"
#include "support/host.h"

static g03_atomic numbers[] = {
    [G03_ERROR_UNIT] = G03_STANDARD_ERROR,
    [G03_ADVISORY_UNIT] = G03_STANDARD_OUTPUT,
};

void g03_write_unit(g03_unit unit, const char *line) {
    isize number = g03_atomic_load(&numbers[unit]);
    if (number >= 0)
        g03_host.write_line(number, line);
}

static isize set_or_get(g03_unit unit, isize iflag, isize number) {
    if (iflag == 1)
        g03_atomic_store(&numbers[unit], number);
    return g03_atomic_load(&numbers[unit]);
}

isize x04aaf_run(isize iflag, isize unit) {
    return set_or_get(G03_ERROR_UNIT, iflag, unit);
}

isize x04abf_run(isize iflag, isize unit) {
    return set_or_get(G03_ADVISORY_UNIT, iflag, unit);
}
