"""The command line. Not part of the public Python interface.

Each module here whose name has no leading underscore is a command, and exposes it as ``command``.
"""

import importlib
import pkgutil
from typing import Any

import click

from backstress import __version__
from backstress.cli._console import spell_out_missing_symbols
from backstress.cli._messages import plain_messages
from backstress.cli._repeats import refuse_repeats


class _Commands(click.Group):
    """Finds the commands among this package's modules, and imports only the one that runs."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        spell_out_missing_symbols()
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:  # noqa: ARG002
        names = (module.name for module in pkgutil.iter_modules(__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        names = self.list_commands(ctx)
        if cmd_name not in names:
            ctx.fail(f"There is no command {cmd_name!r}. The commands are {', '.join(names)}.")
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            refuse_repeats(command, words, ctx)
        return name, command, words

    def invoke(self, ctx: click.Context) -> Any:
        with plain_messages():
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="backstress %(version)s")
def main() -> None:
    """Multiaxial cyclic plasticity and fatigue.

    \b
    Example:
      backstress simulate 316L history.csv -o response.csv --plot response.png
    """
