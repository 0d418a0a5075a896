"""A part of the database as a database of its own. What is made from the copy cannot give away the rest."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pyarrow as pa

from mlgcp.db.bundle import CHOSEN_CONTENT, Graphs, graphs_query
from mlgcp.db.connection import reading, writing
from mlgcp.db.public import public_table

_PLANS = """
    FROM planned WHERE suite IN (FROM suites)
        AND (dropped_at IS NULL OR key IN (SELECT key FROM runs SEMI JOIN chosen USING (id)))
"""
"""A row that its suite has dropped is needed only if a saved view still shows its run."""
_ARRIVALS = f"FROM arrivals WHERE id IN (FROM chosen UNION ALL SELECT id FROM ({_PLANS}))"
"""A saved view shows what had arrived by its moment."""


def write_public_excerpt(
    database: Path, target: Path, suites: Sequence[str], run_ids: Iterable[str], graphs: Graphs
) -> None:
    """Writes a new database that has these suites and these runs, as far as they may be shared."""
    queries = CHOSEN_CONTENT | {"planned": _PLANS, "arrivals": _ARRIVALS, "graphs": graphs_query(graphs)}
    with reading(database) as connection:
        connection.register("chosen", pa.table({"id": pa.array(run_ids, pa.string())}))
        connection.register("suites", pa.table({"suite": pa.array(suites, pa.string())}))
        tables = {name: connection.sql(query).to_arrow_table() for name, query in queries.items()}
    with writing(target) as connection:
        for name, table in tables.items():
            connection.from_arrow(public_table(table)).insert_into(name)
