"""Stresses exported as a table: a row for each node, or for each node of each element."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from backstress._errors import InputError
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Contents, Face, Field, NoStressError, Piece
from backstress.io.fe._table_rows import Rows, grouped, role_of, rows_of_groups
from backstress.io.fe._tensors import group_columns, kind_of
from backstress.io.tables import Heading, Table, is_rpc, read_table

# How ParaView labels the components of an array that does not name them.
_NUMBERED = re.compile(r"(?P<name>.+?)[:_](?P<index>\d)")
_OTHER_SUFFIXES = ("", ".dat", ".asc", ".tab", ".prn", ".out", ".lis", ".xlsm")
_IN_ELEMENT_AXES = (
    "of shells is in each element's own axes, which the table does not give, so its average at "
    "a node may be too low. Read the OP2 file itself."
)


def is_table(path: Path, head: bytes) -> bool:
    """Whether a file of another name than a table's is one. Meshio has .dat for Tecplot."""
    is_tecplot = re.match(rb"(#.*\n|\s)*(title|variables)\s*=", head, re.IGNORECASE)
    return is_rpc(head) or (path.suffix.lower() in _OTHER_SUFFIXES and not is_tecplot)


def read_stress_table(path: Path, given: Mesh | None) -> Contents:
    table = read_table(
        path, select=_select, may_hold_words=lambda name: role_of(name) not in ("", "x", "y", "z")
    )
    is_from_pynastran = "oxx" in table.columns
    rows = Rows(table, centres_are_zero=is_from_pynastran)
    if rows.node is not None or rows.element is None:
        nodes, mesh = _own_mesh(table, rows)
    elif given is not None and given.has_element_ids:
        nodes, mesh = None, given
    else:
        raise InputError(
            'the rows belong to elements, not to nodes. Export the stresses with a column "node", '
            "or give the input deck with --mesh (mesh= in Python)."
        )
    yield mesh

    tensors = sorted(_tensors(table), key=lambda pair: pair[0].kind == "strain")
    labels = (rows.face, rows.instance, rows.material, rows.property)
    for step_name, step, of_step in rows.steps():
        if not len(of_step):
            continue
        parts = [of_step[p] for p in rows_of_groups(grouped(*(c[of_step] for c in labels))[0])]
        for field, columns in tensors:
            pieces = [
                Piece(
                    np.stack([table.columns[name][part] * size for name, size in columns], axis=1),
                    None if nodes is None else nodes[part],
                    None if rows.element is None else rows.element[part],
                    Face(int(rows.face[part[0]])),
                    str(rows.instance[part[0]]),
                    str(rows.material[part[0]]),
                    str(rows.property[part[0]]),
                )
                for part in parts
            ]
            is_alone = sum(other.kind == field.kind for other, _ in tensors) == 1
            yield replace(
                field,
                name=step_name if step_name and is_alone else f"{field.name} {step_name}".strip(),
                values=pieces,
                step=step,
                series=field.name if step_name else "",
                caveat=_IN_ELEMENT_AXES if is_from_pynastran and len(columns) < 6 else "",
            )


def _own_mesh(table: Table, rows: Rows) -> tuple[Integers, Mesh]:
    """The number of each row's node, and those nodes in the order in which they first appear."""
    numbers = rows.node
    if numbers is None:
        numbers = np.zeros(len(table.lines), dtype=np.int64)
        starts: dict[str, int] = {}
        for part in rows_of_groups(grouped(rows.step, rows.instance, rows.face)[0]):
            end = numbers[: part[0]].max(initial=-1) + 1 if starts else 0
            numbers[part] = starts.setdefault(rows.instance[part[0]], end) + np.arange(len(part))
    used = slice(None) if rows.is_used.all() else rows.is_used
    which, first = grouped(rows.instance[used], numbers[used])
    axes = {role_of(name): name for name in reversed(table.columns)}
    points = None
    if "x" in axes and "y" in axes:
        columns = [table.columns[axes[axis]][used] for axis in "xyz" if axis in axes]
        points = np.stack([np.bincount(which, c) / np.bincount(which) for c in columns], axis=1)
    names = rows.instance[used][first]
    instances = {str(names[part[0]]): part for part in rows_of_groups(grouped(names)[0])}
    instances.pop("", None)
    node_ids = None if rows.node is None else numbers[used][first]
    if rows.node is None:
        numbers[used] = which
    return numbers, Mesh(points, node_ids=node_ids, size=len(first), instances=instances)


def _select(headings: list[Heading]) -> dict[str, Heading]:
    """Only what is needed, since exports also have columns of text."""
    names = [heading.name for heading in headings]
    groups = [*group_columns(names).values(), *_numbered_groups(names).values()]
    if not groups:
        raise NoStressError(
            "no columns make up a stress; the header has "
            f"{', '.join(heading.text for heading in headings)}. Name them like sig_xx, sig_yy, "
            "sig_zz, tau_xy, tau_xz, tau_yz, or S11 to S23, or SX to SXZ."
        )
    wanted = {label for group in groups for label in group.values()}
    return {h.name: h for h in headings if h.name in wanted or role_of(h.name)}


def _numbered_groups(names: list[str]) -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = {}
    for match in filter(None, map(_NUMBERED.fullmatch, names)):
        groups.setdefault(match["name"], {})[match["index"]] = match.string
    return {
        name: dict(sorted(group.items()))
        for name, group in groups.items()
        if len(group) in (6, 9, 10) and kind_of(name)
    }


def _tensors(table: Table) -> Iterator[tuple[Field, list[tuple[str, float]]]]:
    """Each tensor without its values, and its columns with their factors."""
    named = group_columns(table.columns)
    for name, group in (named | _numbered_groups(list(table.columns))).items():
        labels, kind = list(group.values()), kind_of(name) or "stress"
        units = {table.headings[label].unit for label in labels} - {"", "-"}
        if kind == "stress" and len({unit.lower() for unit in units}) > 1:
            raise InputError(f"the stresses are in {' and '.join(sorted(units))}. Use one unit.")
        field = Field(
            name or "stress",
            (),
            kind,
            tuple(group) if group is named.get(name) else None,
            tensor_shear=any("gamma" in label for label in labels),
            unit=min(units, default=""),
        )
        # A shear strain called gamma is an engineering one, so halve it.
        yield field, [(label, 0.5 if "gamma" in label else 1.0) for label in labels]
