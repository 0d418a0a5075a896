"""Merging a bundle into a database: checked in memory first, then written in one transaction."""

from pathlib import Path
from typing import IO, NamedTuple

from db.bundle import opened_bundle
from db.connection import PATIENCE, Connection, reading, verify, writing
from db.instances import FILE_FAMILY, Instance, check_runs, store_instances, stored_graphs
from db.schema import as_table
from graphs import originals
from graphs.errors import InputError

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
    """Runs that the database had already."""
    unchecked: int
    """Of the bundle's cuts, those whose graph is not at hand."""

    def __str__(self) -> str:
        unchecked = f" {self.unchecked:,} cuts cannot be checked until their graphs are attached." * bool(
            self.unchecked
        )
        return f"Imported {self.added:,} runs; {self.known:,} were here already.{unchecked}"


def import_bundle(database: Path, source: Path | IO[bytes], patience: float = PATIENCE) -> Merged:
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
        for _, cause in check_runs(staging, graphs):
            raise InputError(f"the bundle is refused: {cause}")
        unchecked = _count(staging, "runs WHERE objective IS NOT NULL AND NOT checked")
        runs, planned = (staging.table(name).to_arrow_table() for name in ("runs", "planned"))

    with writing(database, patience) as connection:
        store_instances(connection, brought)
        connection.register("described", as_table("instances", (r | {"family": family[r["hash"]]} for r in described)))
        connection.register("their_runs", runs)
        connection.register("their_plans", planned)
        added = _count(connection, "their_runs ANTI JOIN runs USING (id)")
        connection.execute("""
            INSERT INTO instances FROM described ANTI JOIN instances USING (hash);
            INSERT INTO runs FROM their_runs ANTI JOIN runs USING (id);
            INSERT INTO planned SELECT DISTINCT ON (suite, key) * FROM their_plans ANTI JOIN planned USING (suite, key);
            UPDATE meta SET revision = uuid();
        """)
    return Merged(added, len(runs) - added, unchecked)


def _honest_family(digest: str, claimed: str) -> str:
    if originals.original_name(digest):
        return originals.FAMILY
    return FILE_FAMILY if claimed == originals.FAMILY else claimed


def _count(connection: Connection, rows: str) -> int:
    return connection.execute(f"SELECT count(*) FROM {rows}").fetchall()[0][0]
