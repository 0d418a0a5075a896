"""When runs and planned rows entered this database. A link shows what had arrived by its moment.

An imported run arrives long after it finished. Whatever has no row in `arrivals` counts from its own time: the shipped
runs, all that was stored before format 4, and a row that was planned here and never written again.
"""

from mlgcp.db.connection import Connection
from mlgcp.db.schema import now

RUNS = """(
    SELECT runs.*, coalesce(arrived_at, finished_at) AS arrived_at FROM runs LEFT JOIN arrivals USING (id)
)"""
"""This subquery is the table `runs` with the column `arrived_at`."""
PLANNED = """(
    SELECT planned.*, coalesce(arrived_at, planned_at) AS arrived_at FROM planned LEFT JOIN arrivals USING (id)
)"""
"""This subquery is the table `planned` with the column `arrived_at`."""


def note_arrivals(connection: Connection, ids: str) -> None:
    """Records that some runs or planned rows arrive now. `ids` is a query for their ids."""
    connection.execute(f"INSERT INTO arrivals SELECT DISTINCT id, ? FROM ({ids})", [now()])


def keep_arrivals(connection: Connection, ids: str) -> None:
    """Records when some planned rows first arrived, before they are written again with a new `planned_at`."""
    connection.execute(f"""
        INSERT INTO arrivals
        SELECT id, planned_at FROM planned ANTI JOIN arrivals USING (id) WHERE id IN ({ids})
    """)


def forget_arrivals(connection: Connection) -> None:
    """Deletes the arrivals of what has left the database. If it is imported again, it arrives anew."""
    connection.execute("DELETE FROM arrivals WHERE id NOT IN (SELECT id FROM runs UNION ALL SELECT id FROM planned)")
