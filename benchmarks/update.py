"""`update` beside simcoon's `umat`: the time for a point's step, with its tangent."""

from functools import partial
from importlib.metadata import version

import numpy as np
import simcoon
from _harness import ROOT, best_times, figure, machine, make_parser, publish, table
from _jobs import Array, Tables, case_tables, circle, reference_stress
from peers import simcoon_laws

import backstress as bs

TANGENT_MODES = {"algorithmic": 2, "continuum": 1}


class Backstress:
    """`step` takes a state and (points, 6) strains, and returns a state, stresses and tangents."""

    virgin = None

    def __init__(self, tables: Tables) -> None:
        self.material = bs.Material(**tables)

    def step(self, state, strain: Array):
        result = bs.update(self.material, strain, state, threads=1)
        return result.state, result.stress, result.tangent

    def copies(self, state, points: int):
        return state[np.zeros(points, dtype=int)]


class Simcoon:
    def __init__(self, law: str, properties: Array, state_size: int, tangent_mode: int) -> None:
        self.law, self.tangent_mode = law, tangent_mode
        self.properties = np.asfortranarray(properties[:, None])
        arrays = (np.zeros((rows, 1)) for rows in (6, 6, state_size, 4))
        self.virgin = (0.0, *arrays, np.eye(3)[:, :, None])

    def step(self, state, strain: Array):
        time, start, stress, variables, work, rotation = state
        no_gradient = np.empty(0)
        stress, variables, work, tangent = simcoon.umat(
            *(self.law, start, strain.T - start, no_gradient, no_gradient, stress, rotation),
            *(self.properties, variables, time, 1.0, work),
            n_threads=1,
            tangent_mode=self.tangent_mode,
        )
        state = (time + 1, strain.T, stress, variables, work, rotation)
        return state, stress.T, np.moveaxis(tangent, -1, 0)

    def copies(self, state, points: int):
        time, *arrays = state
        return (time, *(np.asfortranarray(np.repeat(each, points, axis=-1)) for each in arrays))


def measure(code, path: Array, expected: Array) -> tuple[object, float, float]:
    """The state before the path's last step, and the errors of the stress and of that tangent."""
    state, stresses = code.virgin, []
    for strain in path:
        before = state
        state, stress, tangent = code.step(state, strain[None])
        stresses.append(stress[0].copy())
    nudges = 1e-7 * np.vstack([np.eye(6), -np.eye(6)])
    _, nudged, _ = code.step(code.copies(before, len(nudges)), path[-1] + nudges)
    differences = (nudged[:6] - nudged[6:]).T / 2e-7
    return (
        before,
        abs(stresses - expected).max() / abs(expected).max(),
        abs(tangent[0] - differences).max() / abs(differences).max(),
    )


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    points, rounds = (200, 1) if arguments.quick else (2000, 5)
    tables, load = case_tables("chaboche-tube-circle"), circle(1)
    path, expected = np.column_stack(list(load.values())), reference_stress(tables, load)

    codes = {"backstress": Backstress(tables)}
    for law, constants in simcoon_laws(tables).items():
        for name, mode in TANGENT_MODES.items():
            codes[f"simcoon {law}, {name} tangent"] = Simcoon(law, *constants, mode)
    runs, errors = {}, {}
    for name, code in codes.items():
        state, *errors[name] = measure(code, path, expected)
        for count in (points, 1):
            strain = np.tile(path[-1], (count, 1))
            runs[name, count] = partial(code.step, code.copies(state, count), strain)
    times = best_times(runs, rounds=rounds)

    rows = []
    for name in codes:
        cells = [name]
        for count in (points, 1):
            ratio = times[name, count] / times["backstress", count]
            cells += [figure(1e6 * times[name, count] / count), f"{ratio:.1f}×"]
        rows.append([*cells, *(f"{error:.1e}" for error in errors[name])])
    header = ["", f"{points} points per call [µs]", "Ratio", "One point per call [µs]", "Ratio"]
    text = table([*header, "Stress error", "Tangent error"], rows)
    text += f"\n\nsimcoon is version {version('simcoon')}. Machine: {machine()}."
    publish("update", text, write=arguments.write, page=ROOT / "docs/evidence/embedding.md")


if __name__ == "__main__":
    main()
