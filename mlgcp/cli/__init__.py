"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import io
import logging
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from mlgcp import __version__
from mlgcp.cli import compare, doctor, examples, generate, model, publish, results, risks, run, solve, store
from mlgcp.cli.common import NoteHandler, say
from mlgcp.cli.groups import with_groups_spelled_out
from mlgcp.graphs.errors import InputError

_COMMANDS_BY_TASK: dict[str, dict[str, Callable[..., None]]] = {
    "Run experiments and view the results": {
        "run": run.run,
        "dashboard": results.dashboard,
        "table": results.table,
        "compare": compare.compare,
        "log": compare.log,
    },
    "Share results": {
        "report": results.report,
        "publish": publish.publish,
        "export": store.export,
        "import": store.import_,
    },
    "Analyse one network": {
        "solve": solve.solve,
        "cuts": risks.cuts,
        "worst": risks.worst,
        "exposure": risks.exposure,
        "model": model.model,
    },
    "Set up and maintain": {
        "doctor": doctor.doctor,
        "examples": examples.examples,
        "generate": generate.generate,
        "attach": run.attach,
        "delete": store.delete,
    },
}


class _GroupedByTask(TyperGroup):
    """Lists the commands under their tasks. Typer does that only in its Rich help, which is slower to start."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for task, commands in _COMMANDS_BY_TASK.items():
            rows = [(name.ljust(width), self.commands[name].get_short_help_str(formatter.width)) for name in commands]
            with formatter.section(task):
                formatter.write_dl(rows)


app = typer.Typer(
    cls=_GroupedByTask,
    epilog="For a command's options, run `mlgcp COMMAND --help`.",
    help="A workbench for the minimum labeling global cut problem.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for commands in _COMMANDS_BY_TASK.values():
    for name, command in commands.items():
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
