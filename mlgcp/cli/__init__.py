"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import gc
import io
import logging
import sys

import typer

from graphs.errors import InputError
from mlgcp.cli import doctor, generate, results, risks, run, solve, store
from mlgcp.cli.common import NoteHandler, say

app = typer.Typer(
    help="A workbench for the minimum labeling global cut problem.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    *(solve.solve, risks.cuts, risks.worst, risks.exposure, run.run, results.dashboard, results.table, results.report),
    *(store.export, store.import_, store.delete, run.attach, generate.generate, doctor.doctor),
):
    app.command(command.__name__.rstrip("_"))(command)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # An answer is not lost to a terminal that lacks a letter.
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("mlgcp")
    log.addHandler(NoteHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    gc.set_threshold(100_000)  # Searching the imported libraries for garbage is a fifth of a short command.
    try:
        app(prog_name="mlgcp")
    except InputError as error:
        say(f"error: {error}", "red")
        sys.exit(2)
    finally:
        gc.freeze()
