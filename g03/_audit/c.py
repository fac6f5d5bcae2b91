"""The NAG routines in C and C++ source."""

import re

from g03._audit.reading import (
    DOCUMENTED,
    LONG,
    SHORT,
    SYMBOL_ENDING,
    Interface,
    LineNumbers,
    Reading,
    Use,
    blanked,
    without_disabled_lines,
)

_NOT_CODE = re.compile(
    r"""//(?:\\\n|[^\n])*
    | /\*(?s:.*?)(?:\*/|\Z)
    | \b(?:u8|[uUL])?R"(?P<fence>[^\s()"]{0,16})\((?s:.*?)\)(?P=fence)"
    | "(?:\\(?s:.)|[^"\\\n])*"
    | (?P<number>\b\d[\w']*)  # in which C++ allows apostrophes
    | '(?:\\.|[^'\\\n])*'
    | \#[ \t]*(?:include|error|warning|pragma)\b(?:(?!/\*)[^\n])*
    """,
    re.VERBOSE,
)
# Long names are in lower case, which leaves out NAG_FREE and Nag_TRUE. Short names are in capitals
# as macros, and as Fortran's symbols on Windows.
_NAG_NAME = rf"(?i:{DOCUMENTED}{SYMBOL_ENDING}|{SHORT}_)|{LONG}|nagcpp(?:::\w+){{2}}(?=\s*\()"
_MENTION = re.compile(rf"(?<![\w.])(?<!->)(?:{_NAG_NAME})\b")
_LOADED = re.compile(rf'\b(?:dlsym|GetProcAddress)\s*\([^;"]*"({_NAG_NAME})"')
_MACRO = re.compile(r"#[ \t]*define[ \t]+(\w+)((?:\\\n|.)*)")

# The constants of chapters X01 and X02 are macros without brackets. Their long names are recalled.
_CONSTANT = re.compile(
    r"X0[12][A-Z]{2}C|nag_(?:pi|euler_constant|max_\w+|real_\w+|complex_safe_\w+|decimal_digits"
    r"|machine_\w+|math_\w+)"
)
_CONDITION = re.compile(r"#[ \t]*(?:if|elif|undef).*")
_TYPE_BEFORE = re.compile(
    r"""(?: \b(?!(?:return|else|do|case)\b)\w+ (?P<gap>[ \t*&>]+)
          | \b(?:int|long|float|double|Integer)\b [^;(){}]* , [\s*]*  # later in a declaration
          | \benum\b [^;}]*
          | \}[ \t]*  # the end of a typedef
        )\Z""",
    re.VERBOSE,
)
_OBJECT_AFTER = re.compile(r"\s*(?:\[|\.|->)")
_VARIABLE_AFTER = re.compile(r"\s*(?:[-+*/|&]?=(?!=)|\+\+|--)|[ \t]+\w")
# A function's body follows its arguments, or else their types do, in the style of K&R.
_BODY = re.compile(
    r"(?:\s|const|noexcept|override)*\{"
    r"|\s*(?:int|long|char|float|double|[iI]nteger|real|doublereal|struct|register)\b"
)
_BRACKET = re.compile("[();]")
_OPENING = re.compile(r"\s*\(")
_LONGEST_TYPE = 80  # how far to look back from a name


def _is_definition(code: str, start: int) -> bool:
    """Whether a function's body follows the list of arguments that opens after `start`."""
    depth = 0
    for bracket in _BRACKET.finditer(code, start):
        if bracket[0] == ";":
            break
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bool(_BODY.match(code, bracket.end()))
    return False


def _is_variable(code: str, mention: re.Match[str]) -> bool:
    """Whether this mention, which is no call, declares or changes a variable or a type."""
    before = _TYPE_BEFORE.search(code, max(mention.start() - _LONGEST_TYPE, 0), mention.start())
    if before and _CONSTANT.fullmatch(mention[0]) and (before["gap"] or "").strip():
        before = None  # x * nag_pi is a product, and declares no pointer
    return bool(before or _VARIABLE_AFTER.match(code, mention.end()))


def _code_of(text: str) -> str:
    """Blank the comments, the strings, the names of headers and the disabled lines."""

    def kept(found: re.Match[str]) -> str:
        return found[0] if found["number"] else blanked(found[0])

    return "\n".join(without_disabled_lines(_NOT_CODE.sub(kept, text).split("\n")))


def read_c(text: str) -> Reading:
    reading, code = Reading(Interface.LIBRARY), _code_of(text)
    for loaded in _LOADED.finditer(text):
        if not code[loaded.start()].isspace():
            reading.uses.append(Use(loaded[1], text.count("\n", 0, loaded.start(1)) + 1))

    def without_its_name(macro: re.Match[str]) -> str:
        name, body = macro.groups()
        # "#define G03CAF g03caf_" only respells NAG's routine.
        if _MENTION.fullmatch(name) and name.lower().rstrip("_") not in body.lower():
            reading.definitions.add(name)
        # The semicolon keeps the next line from being taken for the body of a function.
        return blanked(macro[0].removesuffix(body)) + body + ";"

    code = _CONDITION.sub("", _MACRO.sub(without_its_name, code))
    lines = LineNumbers(code)
    calls, bare, objects, variables = [], [], set(), set()
    for mention in _MENTION.finditer(code):
        name = mention[0]
        use = Use(name, lines.at(mention.start()))
        if _OPENING.match(code, mention.end()):
            calls.append(use)
            if _is_definition(code, mention.end()):
                reading.definitions.add(name)
        elif _OBJECT_AFTER.match(code, mention.end()):
            objects.add(name)
        elif _is_variable(code, mention):
            variables.add(name)
        else:
            bare.append(use)
    reading.uses += [use for use in calls if use.spelling not in objects]
    variables |= objects
    reading.uses += [use for use in bare if use.spelling not in variables]
    return reading
