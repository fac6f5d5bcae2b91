"""The NAG functions in MATLAB or Octave source."""

import re

from g03._audit.reading import STEM, Interface, LineNumbers, Reading, Use, blanked

_NOT_CODE = re.compile(
    r"""(?P<evaluated>\b(?:feval|str2func|evalc?)\s*\(\s*\[?\s*(?:'[^'\n]*'|"[^"\n]*"))
    | (?P<continuation>\.\.\..*\n)
    | [%\#].*
    | (?<![\w)\]}.'"])'(?:[^'\n]|'')*'  # straight after a value, an apostrophe is a transpose
    | "[^"\n]*"
    | ^[ \t]*(?:!|(?:help|doc|which|type|edit|disp|load|save|clear)[ \t]+(?=\w))[^;,\n]*
    """,
    re.VERBOSE | re.MULTILINE,
)
# The toolbox's oldest releases kept Fortran's sixth letter.
_MENTION = re.compile(rf"(?<![\w.])(?:{STEM}f?|nag_[a-z]\w*)\b")
_FUNCTION = re.compile(r"(?m)^[ \t]*function\b(?:[^=(\n]*=)?[ \t]*(\w+).*")
_VARIABLES = re.compile(
    r"""(?<![\w.])(\w+)(?:\([^()\n]*\)|\{[^{}\n]*\}|\.\w+)*[ \t]*=(?!=)
    | \[([^][\n]*)\][ \t]*=(?!=)
    | @[ \t]*\(([^()\n]*)\)
    | \b(?:global|persistent|catch)[ \t]([\w \t]*)
    """,
    re.VERBOSE,
)


def _without_block_comments(text: str) -> str:
    """Each of %{ and %} must stand alone on its line, and they nest."""
    depth, kept = 0, []
    for line in text.split("\n"):
        if line.strip() in ("%{", "#{"):
            depth += 1
        kept.append(blanked(line) if depth else line)
        if depth and line.strip() in ("%}", "#}"):
            depth -= 1
    return "\n".join(kept)


def _kept(found: re.Match[str]) -> str:
    if found["evaluated"]:
        return found[0]
    return " " * len(found[0]) if found["continuation"] else blanked(found[0])


def read_matlab(text: str) -> Reading:
    reading, lines = Reading(Interface.TOOLBOX), LineNumbers(text)
    code = _NOT_CODE.sub(_kept, _without_block_comments(text))
    variables = set()
    for function in _FUNCTION.finditer(code):
        if _MENTION.fullmatch(function[1]):
            reading.definitions.add(function[1])
        variables |= set(_MENTION.findall(function[0])) - {function[1]}
    for groups in _VARIABLES.findall(code):
        variables.update(_MENTION.findall(" ".join(groups)))
    reading.uses = [
        Use(mention[0], lines.at(mention.start()))
        for mention in _MENTION.finditer(code)
        if mention[0] not in variables
    ]
    return reading
