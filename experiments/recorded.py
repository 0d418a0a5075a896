"""The results that ship with the package. `make record` makes them, and runs this module on their database."""

import logging
import sys
from pathlib import Path

from mlgcp.db.bundle import export_bundle
from mlgcp.db.merge import import_bundle
from mlgcp.db.queries import is_empty
from mlgcp.db.run_filter import RunFilter

BUNDLE = Path(__file__).with_name("recorded.zip")


def fill_if_empty(database: Path) -> None:
    """Imports the recorded results into a database that has nothing in it yet."""
    if is_empty(database):
        added = import_bundle(database, BUNDLE).added
        logging.getLogger("mlgcp").info("The database was empty, and now has the %s recorded runs.", f"{added:,}")


if __name__ == "__main__":
    count = export_bundle(Path(sys.argv[1]), BUNDLE, RunFilter(), graphs="ours", as_recorded=True)
    print(f"Wrote {count:,} runs to {BUNDLE}.")
