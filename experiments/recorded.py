"""The results that ship with the package. `make record` runs this module once it has made them."""

import logging
import sys
from pathlib import Path

from mlgcp.db.bundle import export_bundle
from mlgcp.db.queries import load_runs
from mlgcp.db.recording import load_if_empty
from mlgcp.db.run_filter import RunFilter
from mlgcp.graphs.errors import InputError
from mlgcp.places import ROOT
from mlgcp.text import listing

BUNDLE = ROOT / "examples" / "recorded.zip"


def fill_if_empty(database: Path) -> None:
    """Puts the recorded results into a database that has nothing in it yet."""
    if added := load_if_empty(database, BUNDLE):
        logging.getLogger("mlgcp").info("The database was empty, and now has the %s recorded runs.", f"{added:,}")


def write_recording(database: Path) -> int:
    """Writes the database's runs as the shipped bundle, and returns their number.

    It refuses a recording that was resumed on another machine, or after a method had changed.
    """
    runs = load_runs(database)
    again = f"delete {database} and record again"
    if runs.machine.nunique() > 1:
        raise InputError(f"the runs come from several machines ({listing(sorted(runs.machine.unique()))}); {again}")
    versions = runs.groupby("method").method_version.nunique()
    if changed := versions.index[versions > 1].tolist():
        raise InputError(f"the runs are of several versions of {listing(changed)}; {again}")
    return export_bundle(database, BUNDLE, RunFilter(), graphs="ours", as_recorded=True)


if __name__ == "__main__":
    try:
        print(f"Wrote {write_recording(Path(sys.argv[1])):,} runs to {BUNDLE}.")
    except InputError as error:
        sys.exit(f"Error: {error}")
