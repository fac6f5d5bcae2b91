#include "fortran/nag_units.h"

#include <stddef.h>

#include "fortran/write_record.h"
#include "g03.h"
#include "routines/units.h"
#include "support/host.h"

typedef void unit_routine(const g03_int *iflag, g03_int *unit);
typedef void record_routine(const g03_int *unit, const char *record, size_t length);

/* NAG(name) is NAG's own routine, or NULL in a program without it. */
#ifdef _WIN32
#include <windows.h>

#include <tlhelp32.h>

/* A DLL has no weak references, so the loaded modules are searched. */
static g03_any_function find_routine(const char *name) {
    HANDLE modules = CreateToolhelp32Snapshot(TH32CS_SNAPMODULE, 0);
    MODULEENTRY32 module = {.dwSize = sizeof module};
    FARPROC routine = NULL;
    for (BOOL more = Module32First(modules, &module); more && !routine;
         more = Module32Next(modules, &module))
        routine = GetProcAddress(module.hModule, name);
    CloseHandle(modules);
    return (g03_any_function)routine;
}
#define NAG(name) find_routine(#name)
#else
/* Unlike dlsym, a reference makes the linker export the routines from a program that has taken
 * them from a static NAG Library.
 */
__attribute__((weak, visibility("default"))) unit_routine x04aaf_, x04abf_;
__attribute__((weak, visibility("default"))) record_routine x04baf_;
#define NAG(name) name
#endif

/* Nothing sets this library's own units, so their numbers tell a message from monitoring. */
static g03_int nags_unit(int own_unit) {
    unit_routine *ask =
        (unit_routine *)(own_unit == G03_STANDARD_ERROR ? NAG(x04aaf_) : NAG(x04abf_));
    /* The spare elements keep a NAG Library with wider integers from overrunning these. */
    g03_int iflag[2] = {0}, unit[2] = {own_unit};
    if (ask)
        ask(iflag, unit);
    return unit[0];
}

void g03_write_on_nags_unit(int own_unit, const char *text, int length) {
    g03_int unit = nags_unit(own_unit);
    if (unit < 0)
        return;
#ifdef G03_WITHOUT_FORTRAN
    /* C cannot write on a Fortran unit, but NAG's X04BAF can. */
    record_routine *write_record = (record_routine *)NAG(x04baf_);
    if (write_record) {
        write_record(&unit, text, (size_t)length);
        return;
    }
#endif
    g03_write_record((int)unit, text, length);
}
