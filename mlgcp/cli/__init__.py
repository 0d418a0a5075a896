"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import io
import logging
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from mlgcp import __version__
from mlgcp.cli import compare, doctor, examples, generate, model, publish, results, risks, run, solve, store
from mlgcp.cli.common import NoteHandler, say
from mlgcp.cli.groups import with_groups_spelled_out
from mlgcp.graphs.errors import InputError

app = typer.Typer(
    help="A workbench for the minimum labeling global cut problem.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "solve": solve.solve,
    "model": model.model,
    "cuts": risks.cuts,
    "worst": risks.worst,
    "exposure": risks.exposure,
    "run": run.run,
    "dashboard": results.dashboard,
    "table": results.table,
    "compare": compare.compare,
    "log": compare.log,
    "report": results.report,
    "publish": publish.publish,
    "export": store.export,
    "import": store.import_,
    "delete": store.delete,
    "attach": run.attach,
    "generate": generate.generate,
    "examples": examples.examples,
    "doctor": doctor.doctor,
}
for name, command in _COMMANDS.items():
    app.command(name)(with_groups_spelled_out(command))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"mlgcp {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Holds the options that come before a command."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # An answer is not lost to a terminal that lacks a letter.
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("mlgcp")
    log.addHandler(NoteHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        app(prog_name="mlgcp")
    except InputError as error:
        say(f"error: {error}", "red")
        sys.exit(2)
