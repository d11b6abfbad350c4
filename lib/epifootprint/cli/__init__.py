"""The command `epifootprint`. Its modules import the library late, so that help comes at once."""

import gc
import io
import sys
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..core.refusals import Refusal
from . import (
    analysis,
    asking,
    calibration,
    comparison,
    display,
    fitting,
    reproduce,
    simulation,
    size_tables,
    teleworking,
)
from .options import for_typer, refusal_with_flags

app = typer.Typer(
    name="epifootprint",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    size_tables.sizes,
    analysis.analyse,
    simulation.simulate,
    calibration.calibrate,
    fitting.fit,
    teleworking.telework,
    comparison.compare,
):
    app.command()(for_typer(_command))
app.command(
    cls=reproduce.KeepingSeparator,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(reproduce.reproduce)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"epifootprint {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Model epidemics that spread in households, in workplaces and in the general population.

    A "structure" is a household, a workplace or a school. docs/glossary.md has the other terms.

    Example: epifootprint analyse --scenario 6
    """


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Bad input ends it with one message and the exit code 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for terminals without Greek letters
    gc.set_threshold(100_000)  # imports and compilation make many objects, and little garbage
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        with display.showing_log():
            if asking.can_ask(arguments):
                asking.run_asking(_run, arguments)
                sys.exit(0)
            app(arguments)
    except Refusal as error:
        _fail(refusal_with_flags(error))
    except MemoryError:
        _fail("the memory ran out. Ask for fewer people, runs or threads, or allow more memory")


def _run(arguments: list[str]) -> None:
    """Unlike `app`, it returns if all went well."""
    try:
        app(arguments)
    except SystemExit as ending:
        if ending.code:
            raise


def _fail(message: str) -> NoReturn:
    print(f"Error: {message}{'' if message.endswith(('.', '?')) else '.'}", file=sys.stderr)
    sys.exit(2)
