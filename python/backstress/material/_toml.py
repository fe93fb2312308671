"""Finding, reading and writing material files."""

import codecs
import os
import re
import reprlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._checks import suggestion
from .._errors import MaterialError
from .._files import atomic_write

FORMAT = 1
_BUILTIN_FOLDER = Path(__file__).with_name("builtin")


def builtin_names() -> tuple[str, ...]:
    """Return the names of the built-in materials, which ``Material.load`` takes."""
    return tuple(sorted(path.stem for path in _BUILTIN_FOLDER.glob("*.toml")))


def locate(name_or_path: str | os.PathLike[str]) -> Path:
    """Return the file of a built-in name, in any letter case, or else the path itself."""
    if not isinstance(name_or_path, str | os.PathLike):
        raise MaterialError(
            f'Name a material by text, such as "304", or by a path, not by {name_or_path!r}.'
        )
    text, names = os.fspath(name_or_path), builtin_names()
    try:
        path = Path(text).expanduser()
        exists = bool(text) and path.exists()
    except (OSError, RuntimeError) as error:
        raise MaterialError(f"{reprlib.repr(text)} cannot be opened: {error}") from None
    if isinstance(name_or_path, str) or not path.is_file():
        for name in names:
            if name.lower() == text.lower():
                return _BUILTIN_FOLDER / f"{name}.toml"
    if not exists:
        raise MaterialError(
            f'"{text}" is neither a file nor a built-in material.{suggestion(text, names)} '
            f"The built-in materials are: {', '.join(names)}."
        )
    return path


def parsed_toml(path: Path) -> tuple[dict[str, Any], str]:
    """Return the contents and the text of a TOML file, however an editor has saved it."""
    try:
        text = _decode(path.read_bytes())
    except OSError as error:
        raise MaterialError(f"cannot be read: {error.strerror}.") from None
    try:
        return tomllib.loads(text), text
    except tomllib.TOMLDecodeError as error:
        raise MaterialError(f"not valid TOML: {error}.{_syntax_advice(text, error)}") from None


def read(path: Path) -> dict[str, Any]:
    """Return the name and the tables of a material file."""
    document, _ = parsed_toml(path)
    _check_format(document.pop("format", FORMAT))
    if "\N{REPLACEMENT CHARACTER}" in str(document.get("name")):
        raise MaterialError("name is in an unknown encoding. Save the file as UTF-8.")
    return {"name": path.stem, **document}


def as_toml(document: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps({"format": FORMAT, **document})


def write(path: str | os.PathLike[str], document: Mapping[str, Any]) -> None:
    """Write a material file whole, or not at all."""
    content = as_toml(document).encode()
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)


def _decode(content: bytes) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # A comment in a legacy code page does no harm, so its bytes are replaced rather than refused.
    text = content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    return re.sub(r"\r+\n?", "\n", text)


def _syntax_advice(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    if "\\" in line:
        return f" The line is: {line[:80]}. Write a path with / in place of each \\."
    return (
        f" The line is {line[:80]!r}. Write numbers like 0.3 or 1.93e5, with no unit, "
        "and text in straight quotes."
    )


def _check_format(version: object) -> None:
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise MaterialError(f"format is {version!r}, but must be the whole number {FORMAT}.")
    if version > FORMAT:
        raise MaterialError(
            f"format is {version}, newer than the format {FORMAT} that this version reads. "
            "Upgrade backstress."
        )
