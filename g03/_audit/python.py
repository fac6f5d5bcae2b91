"""The NAG routines in Python source: those of naginterfaces, and those reached by ctypes or f2py.

Python's own parser would refuse Python 2, and whatever is newer than the running interpreter, so
this reader uses patterns.
"""

import re
from collections.abc import Iterator

from g03._audit.coverage import NAGINTERFACES
from g03._audit.reading import (
    DOCUMENTED,
    LONG,
    SHORT,
    STEM,
    SYMBOL_ENDING,
    Interface,
    LineNumbers,
    Reading,
    Use,
    blanked,
)

_NOT_CODE = re.compile(
    r"""\#[^\n]*
    | (?P<format>\b(?i:r?f|fr))?
      (?: (?P<fence>'{3}|"{3}) (?:\\.|[^\\])*? (?P=fence)
        | (?P<quote>['"]) (?:\\.|[^\\\n])*? (?P=quote) )
    | \\\n
    """,
    re.VERBOSE | re.DOTALL,
)
# getattr(library, "name") and library["g03caf_"] are other ways to write an attribute.
_ATTRIBUTE_AS_STRING = re.compile(
    rf"""\bgetattr\( *([\w.]+) *, *['"](\w+)['"]|\b([\w.]+)\[['"]({SHORT}_|{STEM}[cf])['"]\]"""
)
_IMPORT_BY_STRING = re.compile(r"""\b(?:import_module|__import__)\( *['"]([\w.]+)['"]""")
_IMPORT = re.compile(r"(?:\bfrom[ \t]+([\w.]+)[ \t]+|\b)import\b[ \t]*(\([^()]*\)|[^;\n]*)")
_IMPORTED = re.compile(r"([\w.]+|\*)(?:\s+as\s+(\w+))?")
_CHAIN = re.compile(r"\b[^\W\d]\w*(?:\.\w+)*")
_ASSIGNMENT = re.compile(r"(?m)^[ \t]*([\w.]+)[ \t]*=(?!=)[ \t]*(?:([\w.]+)[ \t]*$)?")
_DEFINITION = re.compile(r"\b(?:def|class)[ \t]+(\w+)")
_NAGINTERFACES = re.compile(
    r"(?:g03\.)?naginterfaces\.(?:library\.|base\.(?=utils\.)|(?=base\.(?!utils\b)))"
    r"((?:base\.)?(?!base\b)\w+\.[a-zA-Z]\w*)"
    r"|g03\.((?:mv|correg)\.[a-z]\w*)"
)
_MODULE = re.compile(r"(?:g03\.)?naginterfaces\.library\.(\w+)")
_CTYPES_ATTRIBUTES = ".restype", ".argtypes"
_SYMBOL = re.compile(f"(?i:{SHORT}_|{STEM}[cf])|{DOCUMENTED}_(?:64|alias)_")
_CALLABLE = re.compile(f"(?i:{DOCUMENTED}{SYMBOL_ENDING})|{LONG}")


def _code_of(text: str) -> str:
    """Blank the comments and the strings, except for the expressions in an f-string."""

    def as_attribute(found: re.Match[str]) -> str:
        return ".".join(filter(None, found.groups())).ljust(len(found[0]))

    def kept(found: re.Match[str]) -> str:
        if found[0] == "\\\n":
            return "  "
        if not found["format"]:
            return blanked(found[0])
        pieces = re.split(r"((?<!\{)\{[^{}]*\})", found[0])
        return "".join(piece if i % 2 else blanked(piece) for i, piece in enumerate(pieces))

    def as_statement(found: re.Match[str]) -> str:
        return f"import {found[1]};".ljust(len(found[0]))

    text = _IMPORT_BY_STRING.sub(as_statement, text)
    return _NOT_CODE.sub(kept, _ATTRIBUTE_AS_STRING.sub(as_attribute, text))


class _Imports:
    """The full dotted names for which a file's own names stand."""

    def __init__(self, code: str) -> None:
        self.names: list[tuple[str, int]] = []  # each with its position
        self.starred: list[str] = []
        self._aliases: dict[str, str] = {}
        for statement in _IMPORT.finditer(code):
            module = statement[1]
            for item in _IMPORTED.finditer(code, *statement.span(2)):
                name = f"{module}.{item[1]}" if module else item[1]
                if item[1] == "*":
                    self.starred.append(module or "")
                    self.names.append((module or "", item.start()))
                else:
                    self.names.append((name, item.start()))
                    self._alias(item[2] or item[1], name)
        for target, value in _ASSIGNMENT.findall(code):
            if "naginterfaces" in self.resolved(value):
                self._alias(target, self.resolved(value))

    def _alias(self, local: str, name: str) -> None:
        """NAG's meaning prevails over that of a fallback in an `except ImportError`."""
        if "naginterfaces" not in self._aliases.get(local, ""):
            self._aliases[local] = name

    def resolved(self, chain: str) -> str:
        first, dot, rest = chain.partition(".")
        if first in self._aliases:
            return self._aliases[first] + dot + rest
        for module in self.starred:  # of what a star imports, only g03's own names are known
            if _naginterfaces_name(f"{module}.{chain}") in NAGINTERFACES:
                return f"{module}.{chain}"
        return chain


def _naginterfaces_name(dotted: str) -> str:
    """Return a name such as mv.factor, base.mv.factor or utils.FileObjManager, or nothing."""
    found = _NAGINTERFACES.match(dotted)
    return found[1] or found[2] if found else ""


def _symbols(chain: str, is_called: bool) -> Iterator[str]:
    """Find the routines of a compiled library, as in library.g03caf_.restype or g03caf(...)."""
    parts = chain.split(".")
    for i, part in enumerate(parts):
        following = "".join("." + name for name in parts[i + 1 :])
        is_function = following in _CTYPES_ATTRIBUTES or (is_called and not following)
        is_function |= parts[0] == "g03"
        if (is_function and _CALLABLE.fullmatch(part)) or (i and _SYMBOL.fullmatch(part)):
            yield part


def read_python(text: str) -> Reading:
    reading, lines, code = Reading(Interface.PYTHON), LineNumbers(text), _code_of(text)
    imports = _Imports(code)
    for module in imports.starred:
        if "naginterfaces" in module:
            reading.notes.append(f"'from {module} import *' hides the names that g03 lacks")
    defined = set(_DEFINITION.findall(code))
    assigned = {target for target, _ in _ASSIGNMENT.findall(code)}
    own = defined | {target for target in assigned if not target.endswith(_CTYPES_ATTRIBUTES)}

    def add(dotted: str, position: int, is_called: bool) -> None:
        if name := _naginterfaces_name(dotted):
            # An exception is no routine, and it matters only if g03 lacks it.
            if not (name.startswith("utils.Nag") and name in NAGINTERFACES):
                reading.uses.append(Use(name, lines.at(position)))
        elif dotted not in own:
            reading.uses += [Use(name, lines.at(position)) for name in _symbols(dotted, is_called)]

    for dotted, position in imports.names:
        add(dotted, position, is_called=False)
    code = _IMPORT.sub(lambda statement: " " * len(statement[0]), code)
    for chain in _CHAIN.finditer(code):
        is_attribute = code.endswith(".", 0, chain.start())  # of the result of a call
        dotted = "." + chain[0] if is_attribute else imports.resolved(chain[0])
        add(dotted, chain.start(), is_called=code.startswith(("(", " ("), chain.end()))
    # Under g03 the import of a module that it lacks would fail, whatever is called from it.
    known = {name.partition(".")[0] for name in NAGINTERFACES}
    known |= {use.spelling.partition(".")[0] for use in reading.uses}
    for dotted, position in imports.names:
        if (imported := _MODULE.fullmatch(dotted)) and imported[1] not in known:
            reading.uses.append(Use(imported[1], lines.at(position)))
    # A function that calls a library's routine of its own name is a wrapper, and replaces nothing.
    defined -= {use.spelling for use in reading.uses if not use.spelling.startswith("nag")}
    reading.definitions = set(filter(_CALLABLE.fullmatch, defined))
    return reading
