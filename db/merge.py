"""Merging a bundle into a database: checked in memory first, then written in one transaction."""

from pathlib import Path
from typing import IO, NamedTuple

import pyarrow as pa

from mlgcp.db.arrivals import forget_arrivals, note_arrivals
from mlgcp.db.bundle import opened_bundle
from mlgcp.db.connection import TIMEOUT, Connection, reading, verify, writing
from mlgcp.db.instances import FILE_FAMILY, Instance, check_runs, store_instances, stored_graphs
from mlgcp.db.plans import merge_plans
from mlgcp.db.schema import DbRow, as_table
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.metrics import METRICS
from mlgcp.solvers.results.recording import LONGEST_NAME, MOST_METRICS

_FLAWS = {
    "a run has no instance": "FROM runs ANTI JOIN instances ON instance = hash",
    "two runs share an id": "SELECT id FROM runs GROUP BY id HAVING count(*) > 1",
    "an instance appears twice": "SELECT hash FROM instances GROUP BY hash HAVING count(*) > 1",
    "a lower bound is above its run's own cut": "FROM runs WHERE lower_bound > objective",
    "a trace has a gap": "FROM (SELECT unnest(trace) AS p FROM runs) WHERE p.seconds IS NULL OR p.lower IS NULL",
    "a metric is not a finite number": """
        FROM (SELECT unnest(map_values(metrics)) AS number FROM runs) WHERE number IS NULL OR NOT isfinite(number)
    """,
    "a metric's name is empty or too long": f"""
        FROM (SELECT unnest(map_keys(metrics)) AS name FROM runs) WHERE length(name) NOT BETWEEN 1 AND {LONGEST_NAME}
    """,
    "a run has too many metrics": f"FROM runs WHERE cardinality(metrics) > {MOST_METRICS + len(METRICS)}",
}


class Merged(NamedTuple):
    added: int
    known: int
    """Counts the runs that the database had already, or has replaced since."""
    unchecked: int
    """Counts the bundle's cuts whose graph is not at hand."""
    new_runs: list[str]
    """The ids of the added runs."""

    def __str__(self) -> str:
        text = f"Imported {self.added:,} runs; {self.known:,} were here already, or have been replaced."
        if self.unchecked:
            text += f" {self.unchecked:,} cuts cannot be checked until their graphs are attached."
        return text


def import_bundle(database: Path, source: Path | IO[bytes], timeout: float = TIMEOUT, machine: str = "") -> Merged:
    """Merges all of a bundle into the database, or raises `InputError` and merges nothing.

    `machine` is this machine's id. Plans that were made on it are the user's own.
    """
    verify(database, timeout)
    with opened_bundle(source) as staging:
        _refuse_flaws(staging)
        instance_rows = _instance_rows(staging)
        families = {row["hash"]: row["family"] for row in instance_rows}
        graphs = {graph.digest: graph for graph in stored_graphs(staging, families)}
        brought = [Instance(graph, families[digest]) for digest, graph in graphs.items()]
        not_brought = families.keys() - graphs.keys()
        with reading(database, timeout) as connection:
            for graph in stored_graphs(connection, not_brought):
                graphs[graph.digest] = graph

        _mark_as_imported(staging)
        _refuse_wrong_cuts(staging, graphs)
        unchecked = _count(staging, "runs WHERE objective IS NOT NULL AND NOT checked")
        runs = staging.table("runs").to_arrow_table()
        planned = staging.table("planned").to_arrow_table()
        replaced = staging.table("replaced").to_arrow_table()

    with writing(database, timeout) as connection:
        store_instances(connection, brought)
        new_runs = _merge_runs(connection, instance_rows, runs=runs, replaced=replaced)
        merge_plans(connection, planned, machine)
    return Merged(len(new_runs), known=len(runs) - len(new_runs), unchecked=unchecked, new_runs=new_runs)


def _refuse_flaws(staging: Connection) -> None:
    for flaw, query in _FLAWS.items():
        if staging.execute(f"FROM ({query}) LIMIT 1").fetchall():
            raise InputError(f"the bundle is not valid: {flaw}")


def _instance_rows(staging: Connection) -> list[DbRow]:
    """Returns the bundle's instances, each under a family that can be trusted."""
    rows = staging.table("instances").to_arrow_table().to_pylist()
    for row in rows:
        row["family"] = _honest_family(row["hash"], row["family"])
    return rows


def _mark_as_imported(staging: Connection) -> None:
    """Turns the sender's local runs and plans into imported ones, and forgets that the sender checked the cuts."""
    staging.execute("""
        UPDATE runs SET checked = false, origin = if(origin = 'local', 'imported', origin);
        UPDATE planned SET machine = r.machine FROM runs r WHERE r.key = planned.key AND planned.machine = '';
        UPDATE planned SET origin = if(origin = 'local', 'imported', origin), file = '', redo = false;
    """)


def _refuse_wrong_cuts(staging: Connection, graphs: dict[str, LabeledGraph]) -> None:
    """Checks the cuts on these graphs and marks them as checked. Raises `InputError` at the first wrong one."""
    first_wrong = next(check_runs(staging, graphs), None)
    if first_wrong:
        _, cause = first_wrong
        raise InputError(f"the bundle is refused: {cause}")


def _merge_runs(connection: Connection, instance_rows: list[DbRow], runs: pa.Table, replaced: pa.Table) -> list[str]:
    """Adds the instances and runs that are new, deletes the runs that they replace, and returns the new ids."""
    connection.register("their_instances", as_table("instances", instance_rows))
    connection.register("their_runs", runs)
    connection.register("their_replaced", replaced)
    new_runs = "their_runs ANTI JOIN runs USING (id) ANTI JOIN replaced USING (id)"
    added = [run for (run,) in connection.execute(f"SELECT id FROM {new_runs}").fetchall()]
    note_arrivals(connection, f"FROM {new_runs}")
    # A bundle can replace only imported runs, and only by the same run from the same machine.
    may_be_replaced = "r.origin <> 'local' AND (r.key, r.machine) = (n.key, n.machine)"
    connection.execute(f"""
        INSERT INTO instances FROM their_instances ANTI JOIN instances USING (hash);
        INSERT INTO runs FROM {new_runs};
        INSERT INTO replaced SELECT DISTINCT ON (t.id) t.*
            FROM their_replaced t
            JOIN runs n ON n.id = t.successor
            LEFT JOIN runs r ON r.id = t.id
            WHERE t.id NOT IN (SELECT id FROM replaced)
                AND t.id NOT IN (SELECT id FROM their_runs)
                AND (r.id IS NULL OR ({may_be_replaced}));
        DELETE FROM runs WHERE id IN (SELECT id FROM replaced);
        UPDATE meta SET revision = uuid();
    """)
    forget_arrivals(connection)
    return added


def _honest_family(digest: str, claimed: str) -> str:
    """Returns the claimed family, except that a graph's digest alone decides whether it is one of the originals."""
    if originals.original_name(digest):
        return originals.FAMILY
    return FILE_FAMILY if claimed == originals.FAMILY else claimed


def _count(connection: Connection, rows: str) -> int:
    return connection.execute(f"SELECT count(*) FROM {rows}").fetchall()[0][0]
