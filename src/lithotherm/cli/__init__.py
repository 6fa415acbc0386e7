"""The command line. A file `commands/<name>.py` that defines `command` is `lithotherm <name>`."""

import codecs
import io
import os
import sys
import unicodedata
from typing import Any

import click

from lithotherm import __version__
from lithotherm.core import names, plugins
from lithotherm.core.errors import InputError

_COMMANDS = "lithotherm.cli.commands"
BAD_INPUT = 2
# As shells report these signals. Click's own status for both is 1, which means a conflict here.
INTERRUPTED, PIPE_CLOSED = 130, 141
_SPELT = {"σ": "sigma", "°": "", "±": "+/-", "×": "x", "−": "-"}


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """Spell out the characters that a console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    plain = unicodedata.normalize("NFKD", "".join(_SPELT.get(c, c) for c in letters))
    bare = "".join(c for c in plain if not unicodedata.combining(c))
    return bare.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error("lithotherm", _in_ascii)


class _Commands(click.Group):
    """Imports only the command that is run, and shows bad input without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(plugins.names(_COMMANDS))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        known = cmd_name in plugins.names(_COMMANDS)
        return plugins.module(_COMMANDS, cmd_name).command if known else None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        known = self.list_commands(ctx)
        if args[0] not in known and (hint := names.suggestion(args[0], known)):
            ctx.fail(f'"{args[0]}" is not a command.{hint}')
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="lithotherm")
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush
            ctx.exit(PIPE_CLOSED)
        except OSError as error:
            click.echo(f"{error.filename or 'Output'}: {error.strerror or error}.", err=True)
            ctx.exit(BAD_INPUT)
        except InputError as error:
            click.echo(error, err=True)
            ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, name="lithotherm")
@click.version_option(__version__)
def main() -> None:
    """Thermodynamic data for minerals and melts, fitted to experiments."""
