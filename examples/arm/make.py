"""Mesh a suspension arm, solve it for three unit forces, and make up its road loads.

Needs `gmsh` from PyPI, and `ccx` on the PATH. Lengths are in mm and stresses in MPa.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import gmsh
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

HERE = Path(__file__).parent
THICKNESS, EYE = 10.0, 24.0
# Circles, as x, y and radius.
BUSHES = [(0.0, 0.0, 11.0), (230.0, 0.0, 11.0)]
BALL_JOINT = (0.0, 240.0, 11.0)
HOLES = [(32.0, 62.0, 34.0), (120.0, 9.0, 17.0)]
SCALLOP = (221.0, 217.0, 191.0)


def outline() -> None:
    """A triangle with round corners, less its holes and a scallop in the long side."""
    occ = gmsh.model.occ
    centres = np.array([*BUSHES, BALL_JOINT])[:, :2]
    along = np.roll(centres, -1, axis=0) - centres
    outwards = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
    starts, ends, middles = (
        [occ.addPoint(x, y, 0) for x, y in points]
        for points in (centres + EYE * outwards, centres + along + EYE * outwards, centres)
    )
    edges = []
    for i in range(3):
        edges.append(occ.addCircleArc(ends[i - 1], middles[i], starts[i]))
        edges.append(occ.addLine(starts[i], ends[i]))
    plate = occ.addPlaneSurface([occ.addCurveLoop(edges)])
    cuts = [occ.addDisk(x, y, 0, r, r) for x, y, r in (*BUSHES, BALL_JOINT, *HOLES, SCALLOP)]
    occ.cut([(2, plate)], [(2, cut) for cut in cuts])
    occ.extrude(occ.getEntities(2), 0, 0, THICKNESS, numElements=[2], recombine=True)
    occ.synchronize()


def meshed() -> tuple[Floats, Integers]:
    """The points, and the rows of each quadratic brick's in CalculiX's order."""
    gmsh.initialize()
    options = {"MeshSizeMax": 15, "MeshSizeFromCurvature": 14, "RecombineAll": 1, "Algorithm": 6}
    options |= {"ElementOrder": 2, "SecondOrderIncomplete": 1}
    gmsh.option.setNumber("General.Terminal", 0)
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    outline()
    gmsh.model.mesh.generate(3)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, _, (nodes,) = gmsh.model.mesh.getElements(3)
    gmsh.finalize()
    used, bricks = np.unique(nodes, return_inverse=True)
    points = coordinates.reshape(-1, 3)[np.argsort(tags)][used - 1]
    order = [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
    return points, bricks.reshape(-1, 20)[:, order]


def deck(points: Floats, bricks: Integers) -> list[str]:
    def within(margin: float, *circles: tuple[float, float, float]) -> Integers:
        gaps = [np.hypot(points[:, 0] - x, points[:, 1] - y) - r for x, y, r in circles]
        return np.flatnonzero(np.min(gaps, axis=0) < margin) + 1

    cards = ["*NODE"]
    cards += [f"{n},{x:.6g},{y:.6g},{z:.6g}" for n, (x, y, z) in enumerate(points.round(4), 1)]
    cards.append("*ELEMENT,TYPE=C3D20R,ELSET=ARM")
    for number, nodes in enumerate(bricks + 1, 1):
        cards += [f"{number},{','.join(map(str, nodes[:10]))},", ",".join(map(str, nodes[10:]))]
    sets = {
        "FIXED": within(0.01, *BUSHES),
        "LOADED": within(0.01, BALL_JOINT),
        "EYES": within(6, *BUSHES, BALL_JOINT),
        "HOLES": within(0.01, *HOLES),
    }
    for name, nodes in sets.items():
        cards.append(f"*NSET,NSET={name}")
        cards += [",".join(map(str, nodes[i : i + 16])) for i in range(0, len(nodes), 16)]
    cards += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3"]
    cards += ["*SOLID SECTION,ELSET=ARM,MATERIAL=STEEL", "*BOUNDARY", "FIXED,1,3"]
    for axis in (1, 2, 3):
        force = f"LOADED,{axis},{1000 / len(sets['LOADED']):.8g}"  # 1 kN in all
        cards += ["*STEP", "*STATIC", "*CLOAD,OP=NEW", force]
        cards += ["*ELEMENT OUTPUT", "S,NOE", "*END STEP"]  # binary, for a small file
    return cards


def write_loads() -> None:
    """Forces at the ball joint: smoothed noise for cobbles, and a damped blow for a pothole."""
    time = np.arange(400) / 200
    noise = np.random.default_rng(1).normal(size=(3, 400))
    cobbles = np.fft.irfft(np.fft.rfft(noise) * np.exp(-((np.arange(201) / 30) ** 2)))
    cobbles *= np.array([[4100], [4600], [230]]) / cobbles.std(axis=1, keepdims=True)
    blow = np.exp(-9 * time[:100]) * np.sin(2 * np.pi * np.array([[9], [7], [11]]) * time[:100])
    pothole = np.array([[-25000], [16000], [1400]]) * blow
    for name, forces in (("cobbles", cobbles), ("pothole", pothole)):
        rows = np.c_[time[: forces.shape[1]], forces.T.round() + 0]
        header = "time [s],FX [N],FY [N],FZ [N]"
        np.savetxt(HERE / f"{name}.csv", rows, "%g", ",", header=header, comments="")


def main() -> None:
    (HERE / "arm.inp").write_text("\n".join(deck(*meshed())) + "\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(HERE / "arm.inp", folder)
        subprocess.run(["ccx", "arm"], cwd=folder, capture_output=True, check=True)
        shutil.copyfile(Path(folder) / "arm.frd", HERE / "arm.frd")
    write_loads()


if __name__ == "__main__":
    main()
