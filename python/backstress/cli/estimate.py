"""``backstress estimate``: a material's fatigue constants, from tensile values and test lives."""

import math
from pathlib import Path
from typing import Any

import click

from backstress.cli import _options
from backstress.cli._inputs import check_stress_unit
from backstress.cli._outputs import check_outputs
from backstress.cli._report import print_json, print_rows, wrote
from backstress.fatigue import (
    LifeFit,
    SnFit,
    checked_tests,
    estimated,
    fitted,
    fitted_curve,
    typical_material,
)
from backstress.io.tables import TableOptions, read_lives
from backstress.material import FAMILIES, MEAN_STRESS_RULES, Elastic, Material
from backstress.plot import plot_lives, plot_sn_curve


@click.command("estimate")
@click.argument("tests_file", type=_options.FILE, required=False, metavar="[TESTS]")
@click.option("--family", metavar="FAMILY", help=f"One of {', '.join(FAMILIES)}.")
@click.option("--modulus", type=float, metavar="E", help="Young's modulus.")
@click.option("--poisson", type=float, metavar="NU", help="Poisson's ratio; 0.3 by default.")
@click.option("--yield", "proof", type=float, metavar="STRESS", help="The yield strength.")
@click.option("--ultimate", type=float, metavar="STRESS", help="The ultimate strength.")
@click.option(
    "--material", metavar="MATERIAL", help="In place of those four: one with known loops."
)
@click.option("--stress-life", is_flag=True, help="Fit only an S-N curve. That needs no strengths.")
@click.option("--mean-stress", type=click.Choice(MEAN_STRESS_RULES), help="That curve's rule.")
@click.option("--slope", type=float, metavar="K", help="Its slope, if that is known.")
@click.option("--knee-cycles", type=float, metavar="N", help="Its knee, if that is known.")
@click.option("-o", "--output", type=_options.FILE, help="Save the material's TOML file.")
@_options.plot
@_options.as_json
@_options.table_reading
def command(
    *,
    tests_file: Path | None,
    family: str | None,
    modulus: float | None,
    poisson: float | None,
    proof: float | None,
    ultimate: float | None,
    material: str | None,
    stress_life: bool,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    reading: TableOptions,
    **held: Any,
) -> None:
    """Find a material's fatigue constants, from its tensile values and any test lives.

    TESTS is a table with a row for each test. Its columns are life, and any of eps_a, eps_m,
    gamma_a, gamma_m, sigma_a, sigma_m, tau_a, tau_m (amplitudes and means), R, phase and runout.
    Without it, the constants are typical ones.

    \b
    Examples:
      backstress estimate tests.csv --family aluminium --modulus 71700 --yield 501 --ultimate 561
      backstress estimate tests.csv --material 316L -o fitted.toml --plot lives.png
      backstress estimate tests.csv --stress-life --modulus 205000 -o steel.toml
    """
    if not stress_life and any(value is not None for value in held.values()):
        raise click.UsageError("--mean-stress, --slope and --knee-cycles need --stress-life.")
    if stress_life and tests_file is None:
        raise click.UsageError("--stress-life needs TESTS.")
    if material is not None:
        if (modulus, poisson, proof, ultimate) != (None,) * 4 or tests_file is None:
            raise click.UsageError("--material needs TESTS, and takes no tensile values.")
        start = Material.load(material)
        start = start.replace(fatigue={"family": family}) if family else start
    else:
        name = next((file.stem for file in (output, tests_file) if file), "estimated")
        elastic = (modulus, 0.3 if poisson is None else poisson)
        start = _from_values(name, family, elastic, proof, ultimate, stress_life=stress_life)
    check_outputs(output, plot=plot, inputs=[each for each in (tests_file, material) if each])

    tests = []
    if tests_file is not None:
        table, rows = read_lives(tests_file, **reading)
        check_stress_unit(table, start)
        tests = checked_tests(rows)
    if stress_life:
        curve = fitted_curve(tests, start, held)
        _hand_over(curve, start.replace(stress_life=curve.table), output, plot, as_json=as_json)
        return
    fit = estimated(start, tests) if material is None else fitted(start, tests)
    fit.warn(stacklevel=1)
    if output is not None:
        fit.material.save(output)
    if plot is not None:
        plot_lives(fit, plot)
    if as_json:
        print_json(_summary(fit))
    else:
        _print_summary(fit, wrote(output, plot))


def _from_values(
    name: str,
    family: str | None,
    elastic: tuple[float | None, float],
    proof: float | None,
    ultimate: float | None,
    *,
    stress_life: bool,
) -> Material:
    modulus, poisson = elastic
    if not stress_life:
        if modulus is None or proof is None or ultimate is None:
            raise click.UsageError("Give --modulus, --yield and --ultimate, or else --material.")
        return typical_material(modulus, poisson, proof, ultimate, family=family, name=name)
    if modulus is None:
        raise click.UsageError("--stress-life needs --modulus, or else --material.")
    given = {"family": family, "yield_strength": proof, "ultimate_strength": ultimate}
    return Material(
        name=name,
        elastic=Elastic(E=modulus, nu=poisson),
        fatigue={key: value for key, value in given.items() if value is not None} or None,
        # A material needs a curve of some kind. The fit replaces this one.
        stress_life={"knee_amplitude": modulus / 1000, "knee_cycles": 1e6, "slope": 5},
    )


def _hand_over(
    fit: SnFit, material: Material, output: Path | None, plot: Path | None, *, as_json: bool
) -> None:
    fit.warn(stacklevel=1)
    if output is not None:
        material.save(output)
    if plot is not None:
        plot_sn_curve(fit, plot, title=material.name)
    runouts = int(fit.survived.sum())
    counts = {"failures": len(fit.cycles) - runouts, "runouts": runouts}
    if as_json:
        print_json({"material": _for_json(material), **counts})
        return
    rows = [
        ("Material", material.name),
        ("Tests", "{failures} failures, {runouts} run-outs".format(**counts)),
    ]
    rows += [(key, _text(value)) for key, value in fit.table._to_dict().items()]
    print_rows(rows + wrote(output, plot))


def _for_json(material: Material) -> dict[str, Any]:
    """JSON has no infinity, so that slope goes by its name."""
    if material.stress_life and material.stress_life.slope_after_knee == math.inf:
        material = material.replace(stress_life={"slope_after_knee": "original"})
    return {"name": material.name, **material._to_dict()}


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _summary(fit: LifeFit) -> dict[str, Any]:
    tests = [
        {
            "name": test.name,
            "kind": test.kind,
            "life": test.life,
            "runout": test.is_runout,
            "fitted_life": float(life),
            "outlier": bool(is_outlier),
        }
        for test, life, is_outlier in zip(fit.tests, fit.predicted, fit.is_outlier, strict=True)
    ]
    return {"material": _for_json(fit.material), "tests": tests, "on_bounds": fit.on_bounds}


def _print_summary(fit: LifeFit, written: list[tuple[str, str]]) -> None:
    summary = _summary(fit)
    rows = [("Material", fit.material.name)]
    if tests := summary["tests"]:
        failures = [test for test in tests if not test["runout"]]
        near = sum(0.5 <= test["fitted_life"] / test["life"] <= 2 for test in failures)
        rows.append(("Failures", f"{len(failures)}, of which the fit meets {near} within 2x"))
        rows.append(("Run-outs", str(len(tests) - len(failures))))
        rows += [("Left out", test["name"]) for test in tests if test["outlier"]]
    for table in ("cyclic_curve", "fatigue"):
        for key, value in summary["material"].get(table, {}).items():
            rows.append((key, _text(value) + (" (on a bound)" if key in fit.on_bounds else "")))
    print_rows(rows + written)
