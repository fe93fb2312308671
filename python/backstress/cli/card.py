"""``backstress card``: a material as another solver reads it."""

from pathlib import Path

import click

from backstress._files import atomic_write
from backstress.cli import _options
from backstress.cli._outputs import check_outputs
from backstress.embedding import TARGETS, card
from backstress.material import Material, locate
from backstress.plasticity import DEFAULT_TOLERANCE, check_tolerance


@click.command("card")
@click.argument("material")
@click.option(
    "--for",
    "target",
    type=click.Choice(list(TARGETS), case_sensitive=False),
    default="umat",
    show_default=True,
    help="What is to read it.",
)
@click.option("--name", help="The material's name in the solver; in Ansys, its number.")
@_options.tol
@click.option("-o", "--output", type=_options.FILE, help="Save the card instead of printing it.")
def command(
    *, material: str, target: str, name: str | None, tol: float | None, output: Path | None
) -> None:
    """Write a material card for a finite-element solver.

    MATERIAL is a built-in name or a TOML file.

    \b
    umat      *USER MATERIAL and *DEPVAR, for the UMAT in Abaqus
    calculix  The same, for the UMAT in CalculiX
    abaqus    Abaqus's own combined hardening, if the model is plain Chaboche
    ansys     Ansys's own TB,CHABOCHE, likewise
    c         An array for the C and C++ APIs
    props     The count of the constants, and then one on each line

    \b
    Examples:
      backstress card 316L -o material.inp
      backstress card chaboche.toml --for ansys
    """
    tol = DEFAULT_TOLERANCE if tol is None else tol
    check_tolerance(tol)
    text = card(Material.load(material), target, tol=tol, name=name)
    if output is None:
        click.echo(text, nl=False)
        return
    check_outputs(output, inputs=[locate(material)])
    with atomic_write(output) as temporary:
        temporary.write_text(text, encoding="ascii", newline="\n")
    click.echo(f"Wrote {output}")
