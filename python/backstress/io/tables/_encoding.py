"""From the bytes of a text file to UTF-8 with one kind of line end."""

import codecs
from pathlib import Path

from backstress._errors import InputError

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of a text is in one of them."""
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    if marked is None and 4 * head.count(0) > len(head):
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return marked


def as_utf8(data: bytes, path: Path) -> bytes:
    """Numbers are the same in every legacy code page, so the Western one will do for all.

    A heading may come out garbled. Its unit is then unknown, and refused rather than misread.
    """
    if encoding := wide_encoding(data[:400]):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError:
            raise _not_text(path) from None
    elif not data.isascii():
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", errors="replace").encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a\0") if data[-1:] in (b"\x1a", b"\0") else data
    if 0 in data:
        raise _not_text(path)
    return data


def _not_text(path: Path) -> InputError:
    return InputError(
        f"{path}: the file is no table that can be read. Save it as CSV or other text, as .xlsx, "
        "as .npy or .npz, or as RPC III."
    )
