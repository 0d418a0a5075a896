"""`mlgcp compare` and `mlgcp log`: whether a change helped, and why a run went as it did."""

import json
from typing import Annotated

import typer

from mlgcp.cli.common import Database, printable, say
from mlgcp.db.location import DEFAULT_DATABASE, existing_database


def compare(
    first: Annotated[
        str,
        typer.Argument(
            metavar="A",
            help="A method, and any qualifiers: a version as in mine@previous, an engine as in eac@scip, a setting as "
            "in eac@default or eac@mip.strategy.probe=3, or a machine as in eac@0c09a0f4.",
        ),
    ],
    second: Annotated[
        str | None, typer.Argument(metavar="B", help="What to compare A with. Default: the previous version of A.")
    ] = None,
    metric: Annotated[
        str, typer.Option(metavar="NAME", help="The metric to compare, such as nodes, root_bound or a custom one.")
    ] = "time",
    suite: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The suite to use. Default: the latest one that has both methods."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON.")] = False,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Compare two methods, versions, engines, settings or machines.

    The comparison uses the stored runs, on the instances that both ran.
    """
    from mlgcp.analysis.pairs.named_pair import typed_pairing
    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.dashboard.content.blocks import Table
    from mlgcp.dashboard.content.terminal.comparison import comparison_blocks, comparison_fields
    from mlgcp.dashboard.output.table_formats import as_text

    pairing = typed_pairing(current_catalog(existing_database(database)), first, second, suite)
    if as_json:
        print(json.dumps(comparison_fields(pairing, metric)))
        return
    blocks = comparison_blocks(pairing, metric)
    texts = [as_text(one) if isinstance(one, Table) else f"{printable(one.text)}\n" for one in blocks]
    print("\n".join(texts), end="")


def log(
    run_id: Annotated[
        str, typer.Argument(metavar="RUN_ID", help="The run's id from the Instance page, or a prefix of it.")
    ],
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Print a run's log. It has what the method or engine printed, and any traceback."""
    from mlgcp.db.private import run_with_log

    run = run_with_log(existing_database(database), run_id)
    if run["log"]:
        print(printable(run["log"].replace("\r\n", "\n").removesuffix("\n"), keeps_tabs=True))
    elif run["origin"] == "local":
        say("This run has no log. To keep the engines' logs, put `logs = true` in the suite and run it with --force.")
    else:
        say(f"This run was {run['origin']}, and logs are kept only in the database in which the run was made.")
