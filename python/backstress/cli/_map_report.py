"""What the HTML report of ``backstress map`` says."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from backstress import report
from backstress.fatigue import MODELS, estimated_by
from backstress.material import as_toml, locate
from backstress.parts import PartMap

_SEQUENCES = {
    None: "The fields are unit load cases of a linear model, and are superposed.",
    "elastic": "The fields are the steps of an elastic analysis.",
    "elastoplastic": "The stresses and strains of an elastoplastic analysis are used as they are.",
}


def input_files(
    material: str, results: Sequence[Path], loads: Path | None, mesh: Path | None
) -> list[report.InputFile]:
    files = [report.InputFile.of(locate(material), "Material", material)]
    roles = [*((path, "Results") for path in results), (loads, "Loads"), (mesh, "Mesh")]
    return files + [report.InputFile.of(path, role, str(path)) for path, role in roles if path]


def contents_of_map(
    result: PartMap,
    hot_spots: Sequence[int],
    *,
    title: str,
    target: float | None,
    options: Mapping[str, Any],
    inputs: Sequence[report.InputFile],
    warnings: Sequence[str],
) -> report.Contents:
    """``options`` are all of the command's, by their flags."""
    job, ends = result._job, result.interval
    worst = next(iter(result.worst(1)), 0)
    sequence = options.get("--sequence")
    assumptions = report.model_assumptions(
        job.model, None if sequence == "elastoplastic" else job.rule, screen=job.screen
    )
    assumptions += [
        _SEQUENCES[sequence],
        "The load repeats, and its last sample leads back to its first."
        if job.periodic
        else "The load runs once on virgin material, and every repeat is taken to do that damage.",
        (
            "The mesh is taken to resolve the stresses at its nodes. No factor is applied for the "
            "surface finish, the stress gradient or the probability of survival."
        ),
    ]
    if law := estimated_by(job.material, job.model):
        assumptions.append(f"The fatigue constants are not measured, but estimated by {law}.")
    pairs = report.Table("Load channels", ("Channel", "Field"), list(result.cases.items()))
    settings = [(flag, str(value)) for flag, value in options.items()]
    return report.Contents(
        title=title,
        life=float(result.life[worst]),
        interval=None if ends is None else (float(ends[0][worst]), float(ends[1][worst])),
        target=target,
        events=[report.EventLine("The load")],
        hot_spots=[
            report.hot_spot_of(result, row, details=report.details_of(result, row))
            for row in hot_spots
        ],
        counted=MODELS[job.model].counted,
        unsolved=int(np.isnan(result.life).sum()),
        facts={"Material": job.material.name, "Damage model": job.model, "Nodes": len(result.life)},
        mesh=report.mesh_of(result),
        inputs=inputs,
        tables=[
            *([pairs] if result.cases else []),
            report.Table("Options", ("Option", "Value"), settings),
            report.Table("Material", text=as_toml(job.material._to_dict())),
        ],
        assumptions=assumptions,
        warnings=warnings,
    )
