"""Score the notch rules against elastoplastic FE runs of shafts and plates.

FOLDER keeps the runs, which are reused: empty it after a change to the material models.
"""

import argparse
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import _notch_cases as study
import numpy as np
from _notch_cases import Case
from _notch_fe import Notched
from scipy.optimize import least_squares

import backstress as bs
from backstress._arrays import Floats
from backstress.notches import Rule, _curve

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "benchmarks"))

from _harness import publish, table  # noqa: E402

PAGE = ROOT / "docs/evidence/notches.md"
RULES: tuple[Rule, ...] = ("best-estimate", "neuber", "glinka")
# Tuning minimises this power of the errors, which lies between their mean and their worst.
POWER = 6
# Δε and Δγ in percent, from the finer mesh of notch_shaft.py: 316L, S = 300 MPa, first cycle.
CALCULIX = (0.638, 0.720)

solved = cache(Case.solved)


def errors(case: Case, rule: Rule, folder: Path, output: str = "strain") -> Floats:
    """Those of the ranges in the second cycle, axial and shear, as far as the load cycles them."""
    along, across, shear = case.root()[1].T
    corrected = bs.notch(case.material, rule=rule, sig_xx=along, sig_yy=across, tau_xy=shear)
    ours, exact = (
        np.ptp(getattr(response, output)[-case.loads()[1] :, [0, 3]], axis=0)
        for response in (corrected, solved(case, folder))
    )
    is_cycled = np.ptp(study.PATHS[case.path], axis=0) > 0
    return np.asarray(ours[is_cycled] / exact[is_cycled] - 1)


def is_constrained(case: Case) -> bool:
    return case.notched.body != "thin plate"


def tune(folder: Path) -> None:
    """Thin plates take no part, since the flow of their whole section would decide the fit."""
    cases = list(filter(is_constrained, study.tuning_cases()))
    given = _curve.RULES["best-estimate"]

    def misfits(constants: Floats) -> Floats:
        share, relief = constants
        _curve.RULES["best-estimate"] = replace(given, glinka_share=share, biaxial_relief=relief)
        _curve._cached_notch.cache_clear()
        found = np.concatenate([errors(case, "best-estimate", folder) for case in cases])
        return np.asarray((100 * found) ** (POWER // 2))

    share, relief = least_squares(misfits, [0.9, 0.3], diff_step=0.02, xtol=0.003).x
    text = f"{len(cases)} cases give glinka_share = {share:.2f} and biaxial_relief = {relief:.2f}."
    sys.stdout.write(f"{text}\n")


def scores(folder: Path) -> str:
    local = study.left_out_cases()
    constrained = list(filter(is_constrained, local))
    thin = [case for case in local if not is_constrained(case)]
    found = cache(lambda case, rule, output: 100 * errors(case, rule, folder, output))

    def row(name: str, cases: list[Case], output: str = "strain") -> list[object]:
        cells = []
        for rule in RULES:
            values = np.concatenate([found(case, rule, output) for case in cases])
            spread = f"{values.min():+z.1f} to {values.max():+z.1f}".replace("-", "−")
            cells.append(f"{abs(values).mean():.1f} ({spread})")
        return [name, len(cases), *cells]

    def part(name: str, cases: list[Case], is_in: Callable[[Case], bool]) -> list[object]:
        return row(name, list(filter(is_in, cases)))

    def turns(case: Case) -> bool:
        return bool(np.linalg.matrix_rank(np.diff(study.PATHS[case.path], axis=0)) > 1)

    rows = [
        row("**All, while yielding is local**", local),
        part("up to 80 % of the limit", local, lambda case: case.level <= 0.8),
        row("**Shafts and thick plates**", constrained),
        part("proportional paths", constrained, lambda case: not turns(case)),
        part("non-proportional paths", constrained, turns),
        part("Masing materials", constrained, lambda case: not case.material.kinematic),
        part("Chaboche and 316L", constrained, lambda case: bool(case.material.kinematic)),
        row("**Thin plates**", thin),
        row("At 125 % of the limit", study.cases_beyond_the_limit()),
        row("Stress ranges, all local cases", local, "stress"),
    ]
    return table(["Test cases", "Runs", *(f"`{rule}`" for rule in RULES)], rows)


def solver_check(folder: Path) -> str:
    steel, groove = bs.Material.load("316L"), Notched("groove", 0.2, 0.2)
    rows: list[list[object]] = []
    for fineness in (1, 2):
        case = Case(groove, steel, "box", 300 / study.local_limit(steel), fineness)
        steps = case.loads()[1]
        ranges = 100 * np.ptp(solved(case, folder).strain[-2 * steps : -steps, [0, 3]], axis=0)
        size = len(study.model(groove, fineness).elements)
        rows.append([f"{size} elements, {steps} steps a cycle", *(f"{x:.3f}" for x in ranges)])
    rows.append(["CalculiX 2.20, 224 bricks, 64 steps a cycle", *(f"{x:.3f}" for x in CALCULIX)])
    return table(["Model", "Δε [%]", "Δγ [%]"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the runs are kept")
    parser.add_argument("--write", action="store_true", help="put the results into the manual")
    parser.add_argument("--tune", action="store_true", help="fit the rule's constants instead")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", bs.BackstressWarning)
    if arguments.tune:
        tune(arguments.folder)
        return
    publish("scores", scores(arguments.folder), write=arguments.write, page=PAGE)
    publish("solver", solver_check(arguments.folder), write=arguments.write, page=PAGE)


if __name__ == "__main__":
    main()
