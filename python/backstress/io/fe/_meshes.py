"""Meshes of meshio and PyVista, and the formats that we leave to them."""

import contextlib
import importlib.util
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError, warn
from backstress.io.fe._cell_types import CELL_TYPES, SHAPES, cell_type, warn_of_cells
from backstress.io.fe._grids import Array, CellBlock, Frame, Grid, contents_of
from backstress.io.fe._results import Contents, library
from backstress.io.fe._tensors import VTK
from backstress.io.fe._vtk_cells import vtk_cells

_VTK_SUFFIXES = (".vtu", ".vtk", ".pvtu", ".vtp", ".vtm", ".vts", ".vtr", ".vti", ".vtkhdf")


def read_with_meshio(path: Path) -> Contents:
    convention = VTK if path.suffix.lower() in _VTK_SUFFIXES else None
    try:
        frames = [Frame([_meshio_grid(_through_meshio(path), path)])]
    except InputError:
        if importlib.util.find_spec("pyvista") is None:
            raise
        frames = _through_pyvista(path)
    yield from contents_of(frames, convention=convention)


def grids_of_file(path: Path) -> list[Grid]:
    """Of a VTK file that only VTK itself reads."""
    if importlib.util.find_spec("pyvista") is None:
        raise InputError(
            f"{path.name} needs PyVista for its format or its compression. Install that, or save "
            "it as VTU with zlib."
        )
    return list(_through_pyvista(path)[0].grids)


def from_meshio(mesh: Any) -> Contents:
    yield from contents_of([Frame([_meshio_grid(mesh, "the mesh")])])


def from_pyvista(data: Any) -> Contents:
    yield from contents_of([Frame(list(_pyvista_grids(data, "the mesh")))], convention=VTK)


def _unmasked(given: Any) -> NDArray[Any]:
    return np.asarray(np.ma.filled(given * 1.0, np.nan) if np.ma.is_masked(given) else given)


def _array(name: str, given: Any, labels: list[str] | None = None) -> Iterator[Array]:
    values = _unmasked(given)
    if values.dtype.kind in "fiuc" and values.ndim and len(values):
        yield Array(name, values[0].size, lambda: values, labels or ())


def _meshio_grid(mesh: Any, source: object) -> Grid:
    cells: list[CellBlock] = []
    start = 0
    for block in mesh.cells:
        # Polyhedra are lists of faces, not rows of nodes.
        width = block.data.shape[-1] if isinstance(block.data, np.ndarray) else 0
        if len(block.data) and (kind := _meshio_type(block.type, width, source)):
            nodes = block.data[:, : CELL_TYPES[kind][1]].astype(np.int64)
            cells.append((kind, nodes, start + np.arange(len(nodes))))
        start += len(block.data)
    arrays = dict(mesh.point_data)
    if len(numbers := getattr(mesh, "points_id", ())) == len(mesh.points):
        arrays.setdefault("node_id", numbers)
    at_nodes = [each for name, given in arrays.items() for each in _array(name, given)]
    in_cells = [
        each
        for name, blocks in mesh.cell_data.items()
        if len({np.shape(block)[1:] for block in blocks}) == 1
        for each in _array(name, np.concatenate(list(map(_unmasked, blocks))))
    ]
    sets = {name: np.asarray(rows, np.int64) for name, rows in mesh.point_sets.items()}
    for name, lists in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            pairs = zip(mesh.cells, lists, strict=False)
            used = [np.ravel(b.data[rows]) for b, rows in pairs if rows is not None and len(rows)]
            sets[name] = np.concatenate([sets.get(name, np.empty(0, np.int64)), *used])
    return Grid(lambda: (mesh.points, cells), at_nodes, in_cells, sets=sets)


def _meshio_type(name: str, width: int, source: object) -> str | None:
    # Its other types have names such as "tetra20" and "VTK_LAGRANGE_WEDGE".
    shape = next((shape for shape in SHAPES if shape in name.lower()), None)
    if name == "polygon":
        shape = {3: "triangle", 4: "quad"}.get(width)
    if kind := name if name in CELL_TYPES else shape and cell_type(shape, width):
        return kind
    warn_of_cells(source, name, by_corners=shape is not None)
    return shape


def _pyvista_grids(data: Any, source: object, name: str = "") -> Iterator[Grid]:
    if hasattr(data, "combine"):
        for key, block in zip(data.keys(), data, strict=True):
            if block is not None:
                yield from _pyvista_grids(block, source, key or "")
        return
    if not data.n_points:
        return
    grid = data.cast_to_unstructured_grid()

    def arrays(values: Any, described: Any) -> Iterator[Array]:
        for key, given in values.items():
            array = described.GetAbstractArray(key)
            labels = map(array.GetComponentName, range(array.GetNumberOfComponents()))
            yield from _array(key, np.array(given), [label or "" for label in labels])

    offsets = np.asarray(grid.GetCells().GetOffsetsArray()) if grid.n_cells else np.zeros(1)
    cells = list(vtk_cells(source, grid.celltypes, offsets, grid.cell_connectivity))
    at_nodes = list(arrays(grid.point_data, grid.GetPointData()))
    in_cells = list(arrays(grid.cell_data, grid.GetCellData()))
    yield Grid(
        lambda: (grid.points, cells),
        at_nodes,
        in_cells,
        name,
        is_mode="mode_shape" in grid.field_data,
    )


def _through_meshio(path: Path) -> Any:
    meshio = library("meshio")
    # meshio 5.3 reads these two types, and then fails for want of their dimension.
    for kind in ("wedge15", "pyramid13"):
        getattr(meshio._mesh, "topological_dimension", {}).setdefault(kind, 3)
    # It prints its warnings, prints its errors and exits, and lets those of its parsers through.
    errors, notes = io.StringIO(), io.StringIO()
    try:
        with contextlib.redirect_stdout(errors), contextlib.redirect_stderr(notes):
            mesh = meshio.read(path)
    except (MemoryError, PermissionError):
        raise
    except (Exception, SystemExit) as error:
        printed = errors.getvalue() + notes.getvalue()
        reason = printed if isinstance(error, SystemExit) else str(error)
        raise InputError(
            f"meshio cannot read this file ({' '.join(reason.split())[:200]}). Export it again, "
            "as VTU if you can; PyVista, if installed, is tried as well."
        ) from error
    if note := " ".join(notes.getvalue().split()).removeprefix("Warning: "):
        warn(f"{path}: meshio warns: {note}")
    return mesh


def _through_pyvista(path: Path) -> list[Frame]:
    pyvista = importlib.import_module("pyvista")
    frames: list[Frame] = []
    try:
        with pyvista.VtkErrorCatcher(raise_errors=True, send_to_logging=False) as caught:
            reader = pyvista.get_reader(path)
            times = list(getattr(reader, "time_values", ()))
            for time in times if len(times) > 1 else [None]:
                if time is not None:
                    reader.set_active_time_value(time)
                grids = list(_pyvista_grids(reader.read().copy(), path))
                frames.append(Frame(grids, time, is_later=bool(frames)))
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            "neither meshio nor PyVista can read this file. Export it again, as VTU if you can."
        ) from error
    for event in caught.events:
        warn(f"{path}: VTK warns: {event.alert}")
    return frames
