"""``backstress materials``: the built-in materials, and estimates by published laws."""

import tomllib
from pathlib import Path
from typing import Any

import click

from backstress._files import atomic_write
from backstress.cli import _options
from backstress.cli._outputs import check_outputs
from backstress.cli._report import print_json, print_rows
from backstress.fatigue import LAWS, published_material
from backstress.material import Material, as_toml, builtin_names, locate


@click.command("materials")
@click.argument(
    "name",
    required=False,
    metavar="[NAME]",
    type=click.Choice(builtin_names(), case_sensitive=False),
)
@click.option("--family", metavar="FAMILY", help="Estimate a steel, aluminium, titanium or iron.")
@click.option("--ultimate", type=float, metavar="MPA", help="Its ultimate strength.")
@click.option("--hardness", type=float, metavar="HB", help="Or a steel's Brinell hardness.")
@click.option("--yield", "proof", type=float, metavar="MPA", help="Its yield strength, if known.")
@click.option("--modulus", type=float, metavar="MPA", help="By default the family's usual E.")
@click.option(
    "--law",
    type=click.Choice(list(LAWS)),
    help="By default the first, or roessle-fatemi for a hardness. fkm gives only an S-N curve.",
)
@click.option("-o", "--output", type=_options.FILE, help="Save the material's TOML file.")
@_options.as_json
def command(
    *, name: str | None, family: str | None, output: Path | None, as_json: bool, **values: Any
) -> None:
    """List the built-in materials, show one, or estimate one.

    With a NAME, it prints that material's TOML file, with the source of each value. Save it as a
    start for your own. With --family, it prints one that a published law estimates.

    \b
    Examples:
      backstress materials
      backstress materials 316L -o steel.toml
      backstress materials --family steel --ultimate 600 -o steel.toml
    """
    if family is not None or any(value is not None for value in values.values()):
        if family is None or name is not None:
            raise click.UsageError("An estimate needs --family, and takes no NAME.")
        _estimate(family, values, output, as_json=as_json)
        return
    if output is not None:
        if name is None:
            raise click.UsageError(f"Name the material to save: {' or '.join(builtin_names())}.")
        check_outputs(output, inputs=[locate(name)])
        with atomic_write(output) as temporary:
            temporary.write_bytes(locate(name).read_bytes())

    if as_json:
        names = builtin_names() if name is None else (name,)
        print_json({"materials": [tomllib.loads(_text(each)) for each in names]})
    elif name is None:
        header = ("Name", "E [MPa]", "Yield radius [MPa]", "Stress limit [MPa]")
        print_rows([header, *map(_row, builtin_names())], numbers=True)
    elif output is None:
        click.echo(_text(name), nl=False)
    else:
        click.echo(f"Wrote {output}")


def _estimate(family: str, values: dict[str, Any], output: Path | None, *, as_json: bool) -> None:
    material = published_material(
        family,
        ultimate_strength=values["ultimate"],
        hardness=values["hardness"],
        yield_strength=values["proof"],
        E=values["modulus"],
        law=values["law"],
    )
    if output is not None:
        check_outputs(output)
        material.save(output)
    text = as_toml({"name": material.name, **material._to_dict()})
    if as_json:
        print_json({"materials": [tomllib.loads(text)]})
    elif output is None:
        click.echo(text, nl=False)
    else:
        click.echo(f"Wrote {output}")


def _text(name: str) -> str:
    return locate(name).read_text(encoding="utf-8")


def _row(name: str) -> tuple[str, ...]:
    material = Material.load(name)
    stresses = (material.elastic.E, material.backstresses.yield_radius, material.stress_limit)
    return (name, *(f"{stress:.0f}" for stress in stresses))
