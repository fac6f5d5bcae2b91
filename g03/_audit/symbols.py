"""The symbol tables of ELF, Mach-O, COFF and PE files, and of archives of them.

They are read here, and not by `nm`, which may be absent and knows only its own platform's format.
The offsets are those of each format's specification.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from g03._common.notes import FileError

_ARCHIVE, _THIN_ARCHIVE, _ELF, _PE = b"!<arch>\n", b"!<thin>\n", b"\x7fELF", b"MZ"
_MACH_O_32, _MACH_O_64, _UNIVERSAL = b"\xce\xfa\xed\xfe", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"
_BITCODE = b"BC\xc0\xde", b"\xde\xc0\x17\x0b"
# A COFF object has no signature. It starts with its processor, which is x86, x86-64 or ARM64 here,
# and then it has a count of sections, a date, its symbol table's place, and no optional header.
_COFF = re.compile(rb"(?s)(?:\x4c\x01|\x64\x86|\x64\xaa).{14}\0\0")
_INSTEAD = "Audit the program's sources or ordinary object files."
_ONLY_FOR_THE_LINKER = f"it was compiled with -flto, which hides its symbols. {_INSTEAD}"


@dataclass
class Symbols:
    """The names that a binary needs, and the functions that it holds."""

    undefined: set[str] = field(default_factory=set)
    defined: set[str] = field(default_factory=set)
    is_linked: bool = False  # an executable or a shared library
    is_stripped: bool = False  # of all but the symbols that the loader needs


def _string(data: bytes, start: int) -> str:
    return data[start : data.index(b"\0", start)].decode("latin-1")


def _records(layout: str, data: bytes, start: int, count: int) -> Iterator[tuple[int, ...]]:
    size = struct.calcsize(layout)
    for i in range(count):
        yield struct.unpack_from(layout, data, start + i * size)


def _elf(data: bytes) -> Symbols:
    relocatable, full_table, dynamic_table, function = 1, 2, 11, 2
    order, is_wide = "<" if data[5] == 1 else ">", data[4] == 2
    header = "16xH22xQ12xH" if is_wide else "16xH14xI12xH"
    section = order + ("4xI16xQQI20x" if is_wide else "4xI8xIII12x")
    symbol = order + ("IBxH16x" if is_wide else "I8xBxH")
    kind, first, count = struct.unpack_from(order + header, data)
    if first and not count:  # a count too large for the header is the size of section 0
        count = struct.unpack_from(section, data, first)[2]
    sections = list(_records(section, data, first, count))
    symbols = Symbols(is_linked=kind != relocatable)
    symbols.is_stripped = all(role != full_table for role, *_ in sections)
    for role, start, size, link in sections:
        if role not in (full_table, dynamic_table):
            continue
        strings = sections[link][1]
        for name, info, home in _records(symbol, data, start, size // struct.calcsize(symbol)):
            if not home:
                symbols.undefined.add(_string(data, strings + name))
            elif info & 0xF == function and (symbols.is_linked or info >> 4):  # binding 0 is local
                symbols.defined.add(_string(data, strings + name))
            elif _string(data, strings + name) == "__gnu_lto_slim":
                raise FileError(None, _ONLY_FOR_THE_LINKER)
    return symbols


def _mach_o(data: bytes) -> Symbols:
    relocatable, symbol_table, debugging, kind_bits, external = 1, 2, 0xE0, 0x0E, 1
    is_wide = data.startswith(_MACH_O_64)
    kind, commands = struct.unpack_from("<12xII", data)
    symbols, position = Symbols(is_linked=kind != relocatable), 32 if is_wide else 28
    for _ in range(min(commands, len(data))):
        command, size = struct.unpack_from("<II", data, position)
        if command == symbol_table:
            start, count, strings = struct.unpack_from("<8xIII", data, position)
            for name, flags in _records("<IB11x" if is_wide else "<IB7x", data, start, count):
                if flags & external and not flags & debugging:
                    names = symbols.defined if flags & kind_bits else symbols.undefined
                    names.add(_string(data, strings + name).removeprefix("_"))
            break
        position += size
    return symbols


def _coff(data: bytes, header: int = 0) -> Symbols:
    external, function, record = 2, 0x20, struct.Struct("<8sIhHBB")
    start, count = struct.unpack_from("<8xII", data, header)
    strings, symbols, i = start + count * record.size, Symbols(is_stripped=not count), 0
    while i < count:
        short, value, home, kind, storage, extra = record.unpack_from(data, start + i * record.size)
        is_long, offset = not any(short[:4]), int.from_bytes(short[4:], "little")
        name = _string(data, strings + offset) if is_long else _string(short + b"\0", 0)
        if storage == external and not home and not value:  # with a value, it is a COMMON block
            symbols.undefined.add(name)
        elif storage == external and kind == function:
            symbols.defined.add(name)
        i += 1 + extra
    return symbols


def _pe(data: bytes) -> Symbols:
    """Read the COFF symbols, if any were kept, and the table of imports from DLLs."""
    header = struct.unpack_from("<60xI", data)[0] + len(b"PE\0\0")
    count, optional_size, magic = struct.unpack_from("<2xH12xH2xH", data, header)
    optional, is_wide = header + 20, magic == 0x20B
    sections = list(_records("<12xIII16x", data, optional + optional_size, count))

    def in_file(address: int) -> int:
        for base, size, start in sections:
            if base <= address < base + size:
                return start + address - base
        raise ValueError(address)

    symbols = _coff(data, header)
    symbols.is_linked = True
    imports = struct.unpack_from("<I", data, optional + (120 if is_wide else 104))[0]
    for lookups, addresses in _records("<I12xI", data, in_file(imports), len(data)):
        if not addresses:
            break
        table = in_file(lookups or addresses)
        for (entry,) in _records("<q" if is_wide else "<i", data, table, len(data)):
            if entry == 0:
                break
            if entry > 0:  # a negative entry imports by number, and has no name
                symbols.undefined.add(_string(data, in_file(entry) + 2))
    symbols.defined -= symbols.undefined  # each import has a stub under its own name
    return symbols


def _archive(data: bytes) -> Symbols:
    """Return what the members need from outside the archive."""
    symbols, position = Symbols(), len(_ARCHIVE)
    while position < len(data):
        name, size = struct.unpack_from("16s32x10s2x", data, position)
        start, end = position + 60, position + 60 + int(size)
        if not start <= end <= len(data):
            raise ValueError(size)
        if name.startswith(b"#1/"):  # BSD puts a long name before the contents
            start += abs(int(name[3:]))
        is_index = re.match(rb"/[ /S]", name)
        if not is_index and is_binary(member := data[start:end]):
            found = _in_any_format(member)
            symbols.undefined |= found.undefined
            symbols.defined |= found.defined
        position = end + end % 2
    # The archive may be NAG's own library, so its routines must not pass for the program's.
    is_empty = not (symbols.undefined or symbols.defined)
    return Symbols(undefined=symbols.undefined - symbols.defined, is_stripped=is_empty)


def is_binary(start: bytes) -> bool:
    """Whether a file that starts with these bytes is an object, a library or an executable."""
    if start.startswith(_PE):
        return b"\0" in start[:64]
    if start.startswith(_UNIVERSAL):  # Java's classes have it too, and then a version of 45 or more
        return int.from_bytes(start[4:8], "big") < 45
    signatures = _ARCHIVE, _THIN_ARCHIVE, _ELF, _MACH_O_32, _MACH_O_64, *_BITCODE
    return start.startswith(signatures) or bool(_COFF.match(start))


def _in_any_format(data: bytes) -> Symbols:
    if data.startswith(_UNIVERSAL):  # the first processor's code stands for the others'
        start, size = struct.unpack_from(">16xII", data)
        data = data[start : start + size]
    if data.startswith(_THIN_ARCHIVE):
        raise FileError(None, f"it is a thin archive, which only names its members. {_INSTEAD}")
    if data.startswith(_BITCODE):
        raise FileError(None, _ONLY_FOR_THE_LINKER)
    if data.startswith(_ARCHIVE):
        return _archive(data)
    if data.startswith((_MACH_O_32, _MACH_O_64)):
        return _mach_o(data)
    if data.startswith(_ELF):
        return _elf(data)
    return _pe(data) if data.startswith(_PE) else _coff(data)


def symbols_in(data: bytes) -> Symbols:
    """Read a binary's symbols. One that has none is refused, since it would seem to need none."""
    try:
        symbols = _in_any_format(data)
    except FileError:
        raise
    except (struct.error, ValueError, IndexError, OverflowError):
        raise FileError(None, "this binary file is damaged or incomplete.") from None
    if symbols.is_stripped and not any(symbols.undefined):
        raise FileError(None, f"it has been stripped of all its symbols. {_INSTEAD}")
    return symbols
