"""Holds a map's nodes against what the models assume, as `life` does a single point."""

from collections.abc import Iterator
from enum import IntFlag, auto

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._core import Fault
from .._space import MANDEL, as_matrix, unpacked
from ..cycling import NOTABLE_RATCHET_STRAIN
from ..fatigue import STRESS_LIFE, UNSETTLED_REASON, assumptions
from ..fatigue.assumptions import Cause, Doubt
from ..material import Material
from ..plasticity import FALSE_HARDENING, hardens_falsely
from ._fields import Fields, Nodes
from ._surface import FREE_TRACTION

# A node's fault is a core Fault, or this plus the Cause of its static failure.
STATIC_FAULTS = 100

# With a margin, so that no node which a part takes as free is doubted for rounding.
_LOADED_TRACTION = 1.25 * FREE_TRACTION

LOADED_SURFACE = (
    "A normal is given, but the surface carries a traction that is not the pressure. Its cracks "
    "are sought as on a free surface, without that traction, so the life may be too long. Give a "
    "zero normal at supports, loads and contacts."
)
_THERMAL_STRAIN = (
    "The strain changes the volume otherwise than the stress does. The difference was taken as "
    "thermal strain, and left out. If nothing is heated, check that all three normal strains are "
    "given, and the unit of stress."
)
_RATCHETS = (
    f"The load ratchets: over {100 * NOTABLE_RATCHET_STRAIN:g} % of plastic strain builds up "
    "within the life, which counts fatigue alone. Lower the mean stress."
)


class Flag(IntFlag):
    """A node's doubts. Checkpoints store the values, so add new ones at the end."""

    TOO_STIFF = auto()
    TOO_WEAK = auto()
    TOO_STRONG = auto()
    THERMAL_STRAIN = auto()
    LOADED_SURFACE = auto()
    FALSE_HARDENING = auto()
    UNSETTLED = auto()
    RATCHETS = auto()
    CRUSHED = auto()


_REASONS = dict(
    zip(
        ~Flag.CRUSHED,  # whose reason names the material's constants
        (
            *assumptions.DISAGREEMENTS,
            _THERMAL_STRAIN,
            LOADED_SURFACE,
            FALSE_HARDENING,
            UNSETTLED_REASON,
            _RATCHETS,
        ),
        strict=True,
    )
)


def mechanical_strain(material: Material, stress: Floats, strain: Floats) -> Floats:
    """Thermal strain is all change of volume, and flow has none: so the stress gives the rest."""
    elastic = material.elastic
    mechanical = strain.copy()
    with np.errstate(invalid="ignore", over="ignore"):
        by_stress = (1 - 2 * elastic.nu) / elastic.E * stress[..., :3].sum(axis=-1)
        mechanical[..., :3] += (by_stress - strain[..., :3].sum(axis=-1))[..., None] / 3
    return mechanical


def judge(
    results: NDArray[np.void],
    found: NDArray[np.void],
    material: Material,
    *,
    fields: Fields,
    nodes: Nodes,
    channels: Floats,
) -> None:
    """Mark the static failures and the doubts of a chunk in ``results``, from the core's rows."""
    flags = {
        Flag.LOADED_SURFACE: _loaded_surface(material, fields, channels),
        Flag.FALSE_HARDENING: hardens_falsely(material, found["f_np"], unpacked(found["moment"])),
        Flag.UNSETTLED: found["is_unsettled"],
        Flag.RATCHETS: found["ratchet_strain"] > NOTABLE_RATCHET_STRAIN,
        Flag.CRUSHED: _crushed(material, nodes, channels),
    }
    if nodes.strain.size:
        measures = assumptions.agreement(material, nodes.stress, nodes.strain)
        flags.update(zip(Flag, assumptions.disagreements(material, measures), strict=False))
        flags[Flag.THERMAL_STRAIN] = assumptions.volume_misfits(material, measures)
        f_np, notch_strain = results["moi"], np.zeros(fields.count)
    else:
        f_np, notch_strain = found["f_np"], found["peak_plastic_strain"]
    solved = found["fault"] == 0
    for flag, where in flags.items():
        results["doubts"][where & solved] |= flag.value

    overload = assumptions.overloads(material, found["peak_stress"], f_np)
    causes = assumptions.static_causes(overload, notch_strain, found["clamped_share"])
    broken = solved & (causes != Cause.NONE)
    collapsed = found["fault"] == Fault.huge_strain.value
    results["fault"][broken] = STATIC_FAULTS + causes[broken]
    results["overload"] = np.where(collapsed, np.inf, np.where(solved, overload, 0.0))
    results["damage"][broken | collapsed] = np.inf


def doubts_of(results: NDArray[np.void], material: Material, model: str) -> Iterator[Doubt]:
    causes = np.maximum(results["fault"] - STATIC_FAULTS, 0)
    causes[results["fault"] == Fault.huge_strain.value] = Cause.COLLAPSE
    yield from assumptions.static_doubts(material, causes, results["clamped_share"])
    yield assumptions.ignored_by_model(results["ignored_mean"] * (causes == Cause.NONE), model)
    if model == STRESS_LIFE:
        uncounted = (results["fault"] != 0) | results["is_screened"]
        crushed = results["doubts"] & Flag.CRUSHED.value != 0
        yield from assumptions.stress_life_doubts(
            material, results, uncounted, crushed=crushed, of_part=True
        )
    for flag, reason in _REASONS.items():
        yield Doubt(results["doubts"] & flag.value != 0, reason)


def _crushed(material: Material, nodes: Nodes, channels: Floats) -> NDArray[np.bool_]:
    """Only Gerber's rule minds. The bound on the trace spares nearly all nodes their history."""
    crushed = np.zeros(len(nodes.stress), dtype=bool)
    if material.stress_life and material.stress_life.mean_stress == "gerber":
        loads = channels if channels.size else np.eye(nodes.stress.shape[1])
        traces = nodes.stress[..., :3].sum(axis=-1)
        least = np.minimum(traces * loads.min(axis=0), traces * loads.max(axis=0)).sum(axis=1)
        least += nodes.static[:, 0, :3].sum(axis=-1)
        is_near = np.isfinite(least) & (least <= -assumptions.static_strength(material).value)
        for row in np.flatnonzero(is_near):
            history = np.nan_to_num(loads @ nodes.stress[row] + nodes.static[row])
            crushed[row] = assumptions.is_crushed(material, history[None])[0]
    return crushed


def _loaded_surface(material: Material, fields: Fields, channels: Floats) -> NDArray[np.bool_]:
    """By the measure of `surface_normals`: over all fields, each at its largest load."""
    loaded = np.zeros(fields.count, dtype=bool)
    rows = np.flatnonzero(fields.normals[0].any(axis=1))
    sizes = abs(channels).max(axis=0) if channels.size else np.ones(len(fields.stress))
    sizes = np.append(sizes, 1.0)[:, None, None]
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        normals = fields.normals[0, rows].astype(float)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        stress = sizes * np.concatenate([fields.stress[:, rows], fields.static[:, rows]])
        pressure = np.concatenate([fields.pressure[:, rows], fields.static_pressure[:, rows]])
        traction = np.einsum("cnij,nj->cni", as_matrix(stress), normals)
        # The fields may show the pressure, or leave it to be added.
        pressed = traction + sizes * pressure[..., None] * normals
        left = np.minimum((traction**2).sum(axis=(0, 2)), (pressed**2).sum(axis=(0, 2)))
        total = ((stress * MANDEL) ** 2).sum(axis=(0, 2))
    quiet = assumptions.QUIET_STRAIN * material._rough_elastic.E
    loaded[rows] = left > np.maximum(_LOADED_TRACTION**2 * total, quiet**2)
    return loaded
