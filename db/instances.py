"""Storing instances and their graphs, and checking stored cuts once a graph is at hand."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from mlgcp.db.connection import TIMEOUT, Connection, reading
from mlgcp.db.schema import DbRow, as_table
from mlgcp.graphs import originals, packing
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.handed_in import has_distinct_texts
from mlgcp.solvers.results.checker import InvalidCutError, check_cut

FILE_FAMILY = "file"


@dataclass(frozen=True)
class Instance:
    """An instance is a graph together with the family that it is reported under."""

    graph: LabeledGraph
    family: str = FILE_FAMILY

    def row(self) -> DbRow:
        """Returns the row for `instances`. A graph of the original benchmark always gets its own name and family."""
        graph = self.graph
        original = originals.original_name(graph.digest)
        source = target = None
        if graph.terminals:
            source, target = (str(graph.vertices[position]) for position in graph.terminals)
        return {
            "hash": graph.digest,
            "name": original or graph.name,
            "family": originals.FAMILY if original else self.family,
            "vertices": graph.n,
            "edges": len(graph.edges) + len(graph.links),
            "labels": len(graph.labels),
            "density": graph.density,
            "cheapest_vertex": graph.cheapest_vertex()[1],
            "source": source,
            "target": target,
        }


def store_instances(connection: Connection, instances: Iterable[Instance]) -> int:
    """Adds the instances whose graphs are new, and returns how many. Runs that came without them are checked now."""
    query = "SELECT hash, family, name FROM instances JOIN graphs USING (hash)"
    stored = {digest: (family, name) for digest, family, name in connection.execute(query).fetchall()}
    new = {}
    for instance in instances:
        digest = instance.graph.digest
        if digest not in stored:
            new[digest] = instance
            continue
        family, name = stored[digest]
        if _should_change_family(family, instance.family):
            connection.execute("UPDATE instances SET family = ? WHERE hash = ?", [instance.family, digest])
        # A graph gets its folder once another file of the same name joins its suite.
        if family != originals.FAMILY and instance.graph.name.endswith(f"/{name}"):
            connection.execute("UPDATE instances SET name = ? WHERE hash = ?", [instance.graph.name, digest])
            connection.execute("UPDATE meta SET revision = uuid()")
    if new:
        _insert(connection, list(new.values()))
        _turn_wrong_cuts_into_errors(connection, {digest: instance.graph for digest, instance in new.items()})
    return len(new)


def _should_change_family(stored: str, given: str) -> bool:
    """Whether a stored graph takes the family given now. An original never does, and the default replaces nothing."""
    return stored != originals.FAMILY and given not in (stored, FILE_FAMILY)


def _insert(connection: Connection, instances: list[Instance]) -> None:
    with ThreadPoolExecutor(1) as thread:  # Deflating lets go of the GIL.
        graph_rows = thread.submit(_graph_rows, instances)
        connection.register("new_instances", as_table("instances", (instance.row() for instance in instances)))
        connection.register("new_graphs", as_table("graphs", graph_rows.result()))
    connection.execute("""
        DELETE FROM instances WHERE hash IN (SELECT hash FROM new_instances);
        INSERT INTO instances FROM new_instances;
        INSERT INTO graphs FROM new_graphs;
        UPDATE meta SET revision = uuid();
    """)


def _graph_rows(instances: list[Instance]) -> list[DbRow]:
    return [{"hash": instance.graph.digest, "data": packing.pack(instance.graph)} for instance in instances]


def _turn_wrong_cuts_into_errors(connection: Connection, graphs: Mapping[str, LabeledGraph]) -> None:
    wrong = list(check_runs(connection, graphs))
    for run, cause in wrong:
        logging.getLogger("mlgcp").error("An imported cut is wrong, and its run now counts as an error: %s", cause)
        connection.execute(
            "UPDATE runs SET status = 'error', objective = NULL, lower_bound = NULL, message = ? WHERE id = ?",
            [cause, run],
        )


def check_runs(connection: Connection, graphs: Mapping[str, LabeledGraph]) -> Iterator[tuple[str, str]]:
    """Checks the unchecked cuts on these graphs and marks the good ones. Yields each bad run's id and why."""
    unchecked = connection.execute(
        "SELECT id, instance, method, objective, cut, side FROM runs WHERE NOT checked AND objective IS NOT NULL"
    ).fetchall()
    at_hand = {instance for _, instance, *_ in unchecked} & graphs.keys()
    # Earlier releases stored graphs in which two names read the same, so that a cut's names do not say what it is.
    checkable = {digest for digest in at_hand if has_distinct_texts(graphs[digest])}
    good = []
    for run, instance, method, objective, cut, side in unchecked:
        if instance not in checkable:
            continue
        try:
            cost = check_cut(graphs[instance], cut, side)
            if not math.isclose(cost, objective):
                raise InvalidCutError(f"its labels cost {cost:g}, not {objective:g}")
            good.append({"id": run})
        except InvalidCutError as error:
            yield run, f"the cut of {method} on {graphs[instance].name} fails the check: {error}"
    connection.register("good", as_table("runs", good))
    connection.execute("UPDATE runs SET checked = true WHERE id IN (SELECT id FROM good)")


def stored_graphs(connection: Connection, digests: Iterable[str]) -> Iterator[LabeledGraph]:
    """Returns the graphs with these digests, leaving out any that the database lacks."""
    connection.register("wanted", as_table("graphs", ({"hash": digest} for digest in digests)))
    query = "SELECT data, hash, name FROM graphs JOIN instances USING (hash) WHERE hash IN (SELECT hash FROM wanted)"
    return (packing.unpack(*row) for row in connection.execute(query).fetchall())


def load_graph(path: Path, digest: str, timeout: float = TIMEOUT) -> LabeledGraph | None:
    with reading(path, timeout) as connection:
        return next(stored_graphs(connection, [digest]), None)


def graphless(path: Path) -> dict[str, str]:
    """Returns the family of each instance whose graph the database lacks, by hash."""
    with reading(path) as connection:
        return dict(connection.execute("SELECT hash, family FROM instances ANTI JOIN graphs USING (hash)").fetchall())
