"""Output in an encoding that lacks some symbols, as Windows has for a pipe or a file."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "backstress-spell-out"
_PLAIN = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("µμ", "u"),
    "×": "x",
    "·": "*",
    "±": "+/-",
    "°": "deg",
    "…": "...",
    "²": "^2",
}


def spell_out_missing_symbols() -> None:
    """A finished run must not fail on printing its summary."""
    codecs.register_error(_HANDLER, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled_out(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(symbol: str) -> str:
    if symbol in _PLAIN:
        return _PLAIN[symbol]
    match unicodedata.name(symbol, "").split():
        case ["GREEK", size, "LETTER", letter]:
            return letter.lower() if size == "SMALL" else letter.title()
    return symbol.encode("ascii", "backslashreplace").decode()
