"""Every non-proportionality factor on fourteen tube tests of 304 steel, beside the published ones.

The paths are reconstructions: see the README in tests/data/304-paths. It fails if the published
MOI or Itoh column is missed.
"""

import argparse
import sys
from collections.abc import Callable
from operator import itemgetter
from pathlib import Path

import numpy as np

import backstress as bs
from backstress.material import Nonproportional
from backstress.paths._nonproportionality import FACTOR_METHODS

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "benchmarks"))
from _harness import publish, table  # noqa: E402

PAGE = ROOT / "docs/evidence/paths.md"
WITH_PUBLISHED = ("moi", "itoh", "bishop")
# The rates are those of the built-in 316L. They hardly change the steady value.
TANAKA = Nonproportional(rule="tanaka", alpha=0.9, rate=1.3, tensor_rate=0.65)


def factors_of(eps: np.ndarray, gamma: np.ndarray) -> dict[str, float]:
    steel = bs.Material.load("304")
    block = bs.steady_state(steel, eps_xx=eps, gamma_xy=gamma)
    tanaka = bs.steady_state(steel.replace(nonproportional=TANAKA), eps_xx=eps, gamma_xy=gamma)
    factors = {f"`{name}`": float(bs.nonproportionality(block, name)) for name in FACTOR_METHODS}
    return factors | {"Tanaka": float(tanaka.f_np.mean())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "tests/data/304-paths")
    parser.add_argument("--write", action="store_true", help="put the results into the manual")
    options = parser.parse_args()
    published = np.genfromtxt(options.folder / "published.csv", delimiter=",", names=True)
    corners = np.loadtxt(options.folder / "paths.csv", delimiter=",", skiprows=1)
    cases = published["case"].astype(int)
    results = [factors_of(*corners[corners[:, 0] == case, 1:].T) for case in cases]
    ours = {name: np.array([result[name] for result in results]) for name in results[0]}
    theirs = {f"`{name}`": published[f"f_np_{name}"] for name in WITH_PUBLISHED}
    measured = published["f_np_measured"]

    def row(
        label: object, first: str, pick: Callable[[np.ndarray], float], digits: int = 2
    ) -> list[object]:
        cells = (
            f"{pick(ours[name]):.{digits}f}"
            + (f" ({pick(theirs[name]):.{digits}f})" if name in theirs else "")
            for name in ours
        )
        return [label, first, *cells]

    rows = [row(case, f"{measured[k]:.2f}", itemgetter(k)) for k, case in enumerate(cases)]
    rows.append(row("Mean error", "", lambda values: abs(values - measured).mean(), 3))
    rows.append(row("Largest error", "", lambda values: abs(values - measured).max()))
    publish("factors", table(["Case", "Measured", *ours], rows), write=options.write, page=PAGE)

    gaps = {name: abs(ours[name] - values) for name, values in theirs.items()}
    rows = [[name, f"{gap.mean():.3f}", f"{gap.max():.3f}"] for name, gap in gaps.items()]
    header = ["Difference from the published factors", "Mean", "Largest"]
    publish("published", table(header, rows), write=options.write, page=PAGE)
    if gaps["`moi`"].max() > 0.07 or gaps["`moi`"].mean() > 0.03 or gaps["`itoh`"].max() > 0.02:
        raise SystemExit("A published column is missed.")


if __name__ == "__main__":
    main()
