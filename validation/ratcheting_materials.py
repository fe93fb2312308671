"""Fits the eight built-in ratcheting materials, and scores them on tests left out of the fit.

With --write it makes their TOML files and the tables of the manual.
"""

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from statistics import mean, median

import numpy as np
from _ratcheting_tests import PAGE, ROOT, Test, arguments, publish, read_tests, table

import backstress as bs
from backstress._files import atomic_write
from backstress.material import Kinematic
from backstress.plot._canvas import canvas

# The alloy, the thesis's table, and its E, yield stress, C and γ₁.
THESIS = {
    "304-ratcheting": ("304 stainless steel", "4.3", 190e3, 209, 27e3, 180),
    "42CrMo": ("Annealed 42CrMo steel", "4.3", 190.5e3, 310, 35e3, 200),
    "316L-ratcheting": ("316L stainless steel", "4.3", 190e3, 285, 20e3, 150),
    "copper": ("Copper", "4.3", 129e3, 60, 9e3, 100),
    "316L-steps": ("316L stainless steel", "4.5", 190e3, 175, 20e3, 150),
    "SA333": ("SA333 carbon steel", "4.5", 203e3, 190, 60e3, 200),
    "316LN": ("316L(N) stainless steel", "4.5", 210e3, 205, 45e3, 650),
    "1070": ("1070 steel", "4.5", 210e3, 250, 150e3, 420),
}
# Tests at one load are left out together. These two differ in load, but their curves hardly do.
SAME_CURVE = {"76 ± 242": "64 ± 247"}

TEMPLATE = """\
# {alloy} for ratcheting, in MPa. Made by validation/ratcheting_materials.py.
# Fitted to {count} uniaxial ratcheting curves in the thesis of G. Ahmadzadeh (2013), and to no
# loops: it gives the mean strain of a cycle, not its width.
# The thesis's Table {source} has a yield stress of {strength}, C = {C:g} and gamma1 = {gamma1}.
format = 1
name = "{name}"

[elastic]
E = {E} # The thesis
nu = {nu} # Assumed

[kinematic]
rule = "ahmadzadeh-varvani"
yield_radius = {terms.yield_radius:.2f}
rate = [{terms.rate[0]:.3f}]
saturation = [{terms.saturation[0]:.3f}]
lag_rate = {terms.lag_rate[0]:.4f}
lag_weight = {terms.lag_weight[0]:.7f}

[ratcheting]
reference_mean = {law.reference_mean:.3f}
reference_amplitude = {law.reference_amplitude:.3f}
mean_range = [{law.mean_range[0]}, {law.mean_range[1]}]
amplitude_range = [{law.amplitude_range[0]}, {law.amplitude_range[1]}]
lag_rate_exponents = [{law.lag_rate_exponents[0]:.3f}, {law.lag_rate_exponents[1]:.3f}]
lag_weight_exponents = [{law.lag_weight_exponents[0]:.3f}, {law.lag_weight_exponents[1]:.3f}]
"""


def thesis_material(name: str) -> bs.Material:
    """The start of every fit. The thesis only plots γ₂ and δ, so all share one round guess."""
    _, _, modulus, yield_strength, C, gamma1 = THESIS[name]
    rule = Kinematic.from_thesis(
        yield_radius=yield_strength, C=C, gamma1=gamma1, gamma2=6, delta=0.98
    )
    elastic = {"E": modulus, "nu": 0.34 if name == "copper" else 0.3}
    return bs.Material(name=name, elastic=elastic, kinematic=rule)


def exponents(name: str, tests: Sequence[Test]) -> list[float]:
    """Those that a material's tests give by themselves."""
    law = bs.fit_ratcheting(thesis_material(name), [test.record for test in tests]).ratcheting
    assert law is not None
    return [*law.lag_rate_exponents, *law.lag_weight_exponents]


def fitted(name: str, tests: Sequence[Test], usual: Sequence[float]) -> bs.Material:
    """Fit to ``tests`` alone, with the exponents drawn towards the ``usual`` ones."""
    stresses = np.array([test.steps[0][:2] for test in tests])
    centre = np.exp(np.log(stresses).mean(axis=0))
    law = {
        "reference_mean": centre[0],
        "reference_amplitude": centre[1],
        "mean_range": [centre[0]] * 2,
        "amplitude_range": [centre[1]] * 2,
        "lag_rate_exponents": usual[:2],
        "lag_weight_exponents": usual[2:],
    }
    start = thesis_material(name).replace(ratcheting=law)
    return bs.fit_ratcheting(start, [test.record for test in tests])


def fits_without(
    name: str, tests: Sequence[Test], usual: Sequence[float]
) -> Iterator[tuple[list[Test], bs.Material]]:
    """Each group of duplicates, with a fit to the other tests."""
    groups = [SAME_CURVE.get(test.load, test.load) for test in tests]
    for group in dict.fromkeys(groups):
        others = [test for test, own in zip(tests, groups, strict=True) if own != group]
        left_out = [test for test, own in zip(tests, groups, strict=True) if own == group]
        yield left_out, fitted(name, others, usual)


def write_material(material: bs.Material, count: int) -> None:
    keys = ("alloy", "source", "E", "strength", "C", "gamma1")
    text = TEMPLATE.format(
        **dict(zip(keys, THESIS[material.name], strict=True)),
        name=material.name,
        count=count,
        nu=material.elastic.nu,
        terms=material.backstresses,
        law=material.ratcheting,
    )
    with atomic_write(ROOT / f"python/backstress/material/builtin/{material.name}.toml") as path:
        path.write_text(text, encoding="utf-8")


def scores(name: str, tests: Sequence[Test], final: bs.Material) -> list[list[float]]:
    """Of single fits with two constants and with five, and of the fit to all tests."""
    start = thesis_material(name)
    singles = [
        [test.error(bs.fit_ratcheting(start, [test.record], lag_only=lag_only)) for test in tests]
        for lag_only in (True, False)
    ]
    return [*singles, [test.error(final) for test in tests]]


def score_row(label: str, columns: Sequence[Sequence[float]]) -> list[object]:
    medians = (f"{median(errors):.1f}" for errors in columns)
    return [label, len(columns[0]), *medians, f"{max(columns[-1]):.0f}"]


def step_table(tests: Iterable[Test], materials: dict[str, bs.Material]) -> str:
    rows = []
    errors: dict[bool, list[float]] = {False: [], True: []}
    for test in tests:
        peaks = [abs(middle) + amplitude for middle, amplitude, _ in test.steps]
        drops = bool((np.diff(peaks) < 0).any())
        later = test.error(materials[test.material], after=test.steps[0][2])
        errors[drops].append(later)
        whole = f"{test.error(materials[test.material]):.0f}"
        rows.append([test.material, test.load, "yes" if drops else "no", whole, f"{later:.0f}"])
    header = ["Material", "Steps [MPa]", "Load drops", "Whole curve", "After the first step"]
    return (
        f"{table(header, rows)}\n\nAfter the first step, the median is"
        f" {median(errors[False]):.0f} % "
        f"where the load only rises, and {median(errors[True]):.0f} % where it drops."
    )


def plot(tests: Sequence[Test], materials: dict[str, bs.Material]) -> None:
    with canvas(ROOT / "docs/evidence/images/ratcheting.png", size=(12, 6.4)) as figure:
        for axes, name in zip(figure.subplots(2, 4).flat, materials, strict=True):
            for test in (test for test in tests if test.material == name):
                curve = bs.ratchet(materials[name], test.steps)
                (line,) = axes.semilogx(curve.cycle, 100 * curve.strain, label=test.load)
                axes.plot(test.cycle, 100 * test.strain, ".", color=line.get_color(), markersize=3)
            axes.set_title(name)
            axes.legend(fontsize=6.5, loc="upper left")
        figure.supxlabel("Cycle")
        figure.supylabel("Ratcheting strain [%]")


def main() -> None:
    options = arguments(__doc__)
    warnings.filterwarnings("ignore", message=".*(outside the fitted range|small strains)")
    tests = [t for t in read_tests(options.folder, share_of_life=0.8) if t.material in THESIS]
    single = [test for test in tests if len(test.steps) == 1]
    own = {name: [test for test in single if test.material == name] for name in THESIS}
    alone = {name: exponents(name, own[name]) for name in THESIS}

    materials, columns, groups = {}, {}, []
    for name in THESIS:
        # Only the other materials set the usual exponents, so no test has a say in its prediction.
        usual = np.median([alone[other] for other in THESIS if other != name], axis=0).tolist()
        materials[name] = fitted(name, own[name], usual)
        if options.write:
            write_material(materials[name], len(own[name]))
        fits = fits_without(name, own[name], usual)
        predictions = [[test.error(material) for test in group] for group, material in fits]
        groups += predictions
        errors = [error for group in predictions for error in group]
        columns[name] = [*scores(name, own[name], materials[name]), errors]
        sys.stderr.write(f"{name}, left out: {np.round(errors, 1).tolist()}\n")

    overall = [np.concatenate(column).tolist() for column in zip(*columns.values(), strict=True)]
    header = ["Material", "Curves", "Own fit, two constants", "Own fit, five", "Built-in"]
    rows = [score_row(f"`{name}`", each) for name, each in columns.items()]
    text = table([*header, "Left out", "Worst left out"], [*rows, score_row("**All**", overall)])
    text += (
        f"\n\nThe mean error of the left-out curves is {mean(overall[-1]):.1f} %. "
        f"With duplicates counted once, the median of the {len(groups)} tests is "
        f"{median(map(mean, groups)):.1f} %."
    )
    publish("fits", text, write=options.write, page=PAGE)
    stepped = (test for test in tests if len(test.steps) > 1)
    publish("steps", step_table(stepped, materials), write=options.write, page=PAGE)
    if options.write:
        plot(single, materials)


if __name__ == "__main__":
    main()
