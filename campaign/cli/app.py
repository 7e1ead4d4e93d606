"""The root of the command line: the list of commands, and how their errors become exit codes."""

import io
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated, NoReturn

import typer

from campaign.cli.passwords import screen
from campaign.errors import InputError
from campaign.text.terminal import printable
from solvers.codes.errors import FormatError, InvalidCodeError, RequestError
from storage.errors import StorageError
from storage.passwords import hide_passwords

# Each name is a module of this package with a function `command`.
_COMMANDS = {
    "Run a campaign": ("launch", "resume", "status", "stop", "merge", "delete"),
    "Read the results": ("bounds", "show", "tables", "compare", "export", "prove", "audit", "import_"),
    "Make and check barcodes": ("solve", "plate", "verify", "check_pool"),
}


def main() -> None:
    """Runs the command in `sys.argv`, and turns an expected error into a message and an exit code.

    That is 2 for input or a database that cannot be used, 1 for a DNA code that fails the verifier, and 130
    for Ctrl-C.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the locale cannot spell must not end the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments, urls = screen(sys.argv[1:])
        build()(arguments, prog_name="campaign", obj=urls)
    except (InputError, RequestError, StorageError, FormatError) as error:
        _fail(error, 2)
    except InvalidCodeError as error:
        _fail(error, 1)
    except KeyboardInterrupt:
        sys.exit(130)


def build() -> typer.Typer:
    """Returns the Typer application with all the commands. Its help is styled only on a terminal."""
    # Typer's own tracebacks can show local variables, and with them a database password.
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown" if sys.stdout.isatty() and sys.stderr.isatty() else None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for panel, names in _COMMANDS.items():
        for name in names:
            command = import_module(f"campaign.cli.{name}").command
            app.command(name.rstrip("_").replace("_", "-"), rich_help_panel=panel)(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"campaign {version('campaign')}")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Search for, verify and tabulate DNA codes: sets of words over ACGT that stay far apart."""


def _fail(error: Exception, code: int) -> NoReturn:
    """Prints `error` to standard error, with any password hidden, and exits with the status `code`."""
    print("error:", "\n".join(map(printable, hide_passwords(str(error)).split("\n"))), file=sys.stderr)
    sys.exit(code)
