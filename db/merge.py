"""Merging a bundle into a database: checked in memory first, then written in one transaction."""

from pathlib import Path
from typing import IO, NamedTuple

from mlgcp.db.bundle import opened_bundle
from mlgcp.db.connection import PATIENCE, Connection, reading, verify, writing
from mlgcp.db.instances import FILE_FAMILY, Instance, check_runs, store_instances, stored_graphs
from mlgcp.db.schema import as_table
from mlgcp.db.suites import merge_plans
from mlgcp.graphs import originals
from mlgcp.graphs.errors import InputError

_FLAWS = {
    "a run has no instance": "FROM runs ANTI JOIN instances ON instance = hash",
    "two runs share an id": "SELECT id FROM runs GROUP BY id HAVING count(*) > 1",
    "an instance appears twice": "SELECT hash FROM instances GROUP BY hash HAVING count(*) > 1",
    "a lower bound is above its run's own cut": "FROM runs WHERE lower_bound > objective",
    "a trace has a gap": "FROM (SELECT unnest(trace) AS p FROM runs) WHERE p.seconds IS NULL OR p.lower IS NULL",
}


class Merged(NamedTuple):
    added: int
    known: int
    """Runs that the database had already, or has replaced since."""
    unchecked: int
    """Of the bundle's cuts, those whose graph is not at hand."""

    def __str__(self) -> str:
        unchecked = f" {self.unchecked:,} cuts cannot be checked until their graphs are attached." * bool(
            self.unchecked
        )
        return f"Imported {self.added:,} runs; {self.known:,} were here already, or have been replaced.{unchecked}"


def import_bundle(database: Path, source: Path | IO[bytes], patience: float = PATIENCE, machine: str = "") -> Merged:
    """`machine` is this one's id: plans that were made on it are the user's own."""
    verify(database, patience)
    with opened_bundle(source) as staging:
        for flaw, query in _FLAWS.items():
            if staging.execute(f"FROM ({query}) LIMIT 1").fetchall():
                raise InputError(f"the bundle is not valid: {flaw}")
        described = staging.table("instances").to_arrow_table().to_pylist()
        family = {row["hash"]: _honest_family(row["hash"], row["family"]) for row in described}
        brought = [Instance(graph, family[graph.digest]) for graph in stored_graphs(staging, family)]
        graphs = {instance.graph.digest: instance.graph for instance in brought}
        with reading(database, patience) as connection:
            graphs |= {graph.digest: graph for graph in stored_graphs(connection, family.keys() - graphs)}

        staging.execute("UPDATE runs SET checked = false, origin = if(origin = 'local', 'imported', origin)")
        staging.execute("""
            UPDATE planned SET machine = r.machine FROM runs r WHERE r.key = planned.key AND planned.machine = '';
            UPDATE planned SET origin = if(origin = 'local', 'imported', origin), file = '', redo = false;
        """)
        for _, cause in check_runs(staging, graphs):
            raise InputError(f"the bundle is refused: {cause}")
        unchecked = _count(staging, "runs WHERE objective IS NOT NULL AND NOT checked")
        runs, planned, replaced = (staging.table(name).to_arrow_table() for name in ("runs", "planned", "replaced"))

    with writing(database, patience) as connection:
        store_instances(connection, brought)
        connection.register("described", as_table("instances", (r | {"family": family[r["hash"]]} for r in described)))
        connection.register("their_runs", runs)
        connection.register("their_replaced", replaced)
        new = "their_runs ANTI JOIN runs USING (id) ANTI JOIN replaced USING (id)"
        added = _count(connection, new)
        # A bundle can replace only imported runs, and only by the same run from the same machine.
        connection.execute(f"""
            INSERT INTO instances FROM described ANTI JOIN instances USING (hash);
            INSERT INTO runs FROM {new};
            INSERT INTO replaced SELECT DISTINCT ON (t.id) t.* FROM their_replaced t
                JOIN runs n ON n.id = t.successor LEFT JOIN runs r ON r.id = t.id
                WHERE t.id NOT IN (SELECT id FROM replaced) AND t.id NOT IN (SELECT id FROM their_runs)
                AND (r.id IS NULL OR r.origin <> 'local' AND (r.key, r.machine) = (n.key, n.machine));
            DELETE FROM runs WHERE id IN (SELECT id FROM replaced);
            UPDATE meta SET revision = uuid();
        """)
        merge_plans(connection, planned, machine)
    return Merged(added, len(runs) - added, unchecked)


def _honest_family(digest: str, claimed: str) -> str:
    if originals.original_name(digest):
        return originals.FAMILY
    return FILE_FAMILY if claimed == originals.FAMILY else claimed


def _count(connection: Connection, rows: str) -> int:
    return connection.execute(f"SELECT count(*) FROM {rows}").fetchall()[0][0]
