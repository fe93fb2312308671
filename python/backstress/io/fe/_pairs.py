"""Fields that are halves of one, by their names: a shell's faces, or the parts of a harmonic."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from backstress.io.fe._cell_types import dimension
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._results import Face, Field, Other, harmonic
from backstress.io.fe._tensors import face_called, says_stress, without_word

_PARTS = {"real": "real|re", "imaginary": "imaginary|imag|im"}
_PARTNERS = {"real": "imaginary", "imaginary": "real", "TOP": "BOTTOM", "BOTTOM": "TOP"}


def paired(
    contents: Iterable[Mesh | Field | Other], mesh: Mesh
) -> Iterator[tuple[int, Mesh | Field | Other]]:
    """The contents and their places in the file. A half waits for the other, and becomes spare."""
    may_have_faces = not mesh.cells or any(dimension(kind) == 2 for kind in mesh.cells)
    waiting: dict[tuple[str, str, str], list[tuple[int, Field]]] = {}
    position = 0
    for item in contents:
        position += 1  # noqa: SIM113, as enumerate would hold the last item while the next is read
        half, name = _half(item, may_have_faces=may_have_faces)
        if not half or not isinstance(item, Field):
            yield position, item
        elif partners := waiting.get((_PARTNERS[half], name, item.kind)):
            first, other = partners.pop(0)
            yield first, _whole(name, {half: item, _PARTNERS[half]: other})
            yield from ((first, replace(each, is_spare=True)) for each in (other, item))
        else:
            waiting.setdefault((half, name, item.kind), []).append((position, item))
        del item
    for alone in waiting.values():
        yield from alone


def _half(item: Mesh | Field | Other, *, may_have_faces: bool) -> tuple[str, str]:
    if not isinstance(item, Field) or item.is_spare:
        return "", ""
    for part, words in _PARTS.items():
        name, count = without_word(words, item.name)
        if count:
            return part, name
    face, name = face_called(item.name)
    # "top" and "bottom" could as well be where two loads act, and "upper" the peak of a cycle.
    is_plain = not name or item.kind == "strain" or says_stress(name)
    is_plain &= not without_word("upper|lower", item.name)[1]
    return (face.name, name) if face and is_plain and may_have_faces else ("", "")


def _whole(name: str, halves: dict[str, Field]) -> Field:
    one, other = halves.values()
    if (one.components, one.convention) != (other.components, other.convention):
        raise ValueError(f"{one.name} and {other.name} differ in their components")
    if "real" in halves:
        pieces = harmonic(halves["real"].pieces, halves["imaginary"].pieces)
    else:
        pieces = [replace(p, face=Face[face]) for face in halves for p in halves[face].pieces]
    series = _half(replace(one, name=one.series), may_have_faces=True)[1] or one.series
    return replace(one, name=name or one.kind, values=pieces, series=series)
