"""The NAG routines in an object file, a library or an executable."""

import re

from g03._audit.reading import LONG, SHORT, Interface, Reading, Use
from g03._audit.symbols import symbols_in

# Windows may put __imp_ or _ before a name, and the size of the arguments after an @. ELF puts a
# version there. g03's headers turn a program's g03caf_ into g03caf_64_ or g03caf_alias_.
_DECORATED = re.compile(rf"(?:__imp_)?_?((?i:{SHORT})|{LONG})(?:_64(?=_)|_alias)?(_?)_?(?:@.*)?")
# A procedure of one of NAG's modules, as gfortran, flang, and Intel's and NAG's compilers spell it.
_IN_NAG_MODULE = re.compile(
    rf"_?(?:__|_QM)?(?:nag|NAG)\w*?(?:_MOD_|P|_mp_|_MP_)((?i:{SHORT}|{LONG}))_?"
)


def _spellings(symbols: set[str]) -> set[str]:
    spellings = set()
    for symbol in symbols:
        if found := _IN_NAG_MODULE.fullmatch(symbol):
            spellings.add(found[1])
        elif found := _DECORATED.fullmatch(symbol):
            spellings.add(found[1] + found[2])
    # Any other name with capitals after "nag_" is the data of a module.
    return {name for name in spellings if name.islower() or name.isupper()}


def read_binary(data: bytes) -> Reading:
    symbols, reading = symbols_in(data), Reading(Interface.LIBRARY)
    used, held = _spellings(symbols.undefined), _spellings(symbols.defined)
    if not symbols.is_linked:
        reading.definitions = held
    # NAG's long names are macros and renamings, so a function that has one is the program's own.
    elif linked_in := {name for name in held if not name.startswith("nag")}:
        used |= linked_in
        reading.notes.append(
            "it holds routines with NAG's names, as after static linking. All of them are listed, "
            "though the program may not call each one"
        )
    if symbols.is_stripped and not used:
        reading.notes.append("it is stripped, which hides any routines that were linked statically")
    reading.uses = [Use(name) for name in sorted(used)]
    return reading
