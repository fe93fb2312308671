"""A job of two events on a plate with two raisers, and ways to read its report."""

import base64
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

import backstress as bs
from backstress import report
from backstress.maps import Event, Region, planned_schedule

EXAMPLE = Path(__file__).parents[2] / "examples" / "shaft"
STEEL = bs.Material.load(EXAMPLE / "steel.toml")
MARKUP = '</script><b id="made">&amp; "x"</b><!-- %{x} {{ 7*7 }} $a$'
EVENTS = [Event(np.array([[1.0], [-1.0]]), 3), Event(np.array([[0.7], [-0.7]]), 50)]


def plate(side):
    """The points and faces of a square of size 1."""
    index = np.arange(side**2).reshape(side, side)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
    points = np.column_stack([*np.divmod(index.ravel(), side), np.zeros(side**2)])
    return points / (side - 1), quads.reshape(-1, 4)


def job_contents(name="plate", model="swt", **changes):
    """Everything that a user can name has this name."""
    points, quads = plate(9)
    sizes = 120 + 230 * np.exp(-30 * np.square(points - [0.5, 0.5, 0]).sum(axis=1))
    stress = np.outer(sizes, [1, 0, 0, 0, 0, 0])[None]
    regions = [Region(STEEL, np.arange(len(points)))]
    result = planned_schedule(regions, stress, EVENTS, model=model).run()
    row = int(result.worst(1)[0])
    spot = report.HotSpot(
        node=f"{name}.{row}",
        life=float(result.life[row]),
        point=points[row].tolist(),
        region=name,
        facts={name: name},
        details=result.details(row),
        event_shares=result.event_shares[row],
    )
    contents = report.Contents(
        title=name,
        life=spot.life,
        events=[report.EventLine(name, 3, 2.0), report.EventLine("cruise", 50, 6.0)],
        hot_spots=[spot],
        counted="normal strain",
        target=10 * spot.life,
        unit=name,
        per_repeat=12.5,
        mesh=report.MeshLives(
            points=points, faces=[quads], node_ids=np.arange(len(points)), life=result.life
        ),
        factors=[report.FactorMap(name=name, values=200 / sizes, node=name)],
        inputs=[report.InputFile.of(EXAMPLE / "steel.toml", name, name)],
        tables=[report.Table(name, [name], [[name]], name)],
        job_text=name,
        assumptions=[name],
        warnings=[name],
    )
    return replace(contents, **changes)


def data_of(page):
    def unpacked(entry):
        if "base64" not in entry:
            return entry
        return np.frombuffer(base64.b64decode(entry["base64"]), entry["dtype"])

    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1], object_hook=unpacked)


def written(folder, contents):
    report.write_report(folder / "report.html", contents)
    return (folder / "report.html").read_text(encoding="utf-8")
