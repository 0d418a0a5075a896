"""The results that ship with the package. `make record` makes them."""

import logging
from pathlib import Path

from db.merge import import_bundle
from db.queries import is_empty

BUNDLE = Path(__file__).with_name("recorded.zip")


def fill_if_empty(database: Path) -> None:
    if is_empty(database):
        added = import_bundle(database, BUNDLE, recorded=True).added
        logging.getLogger("mlgcp").info("The database was empty, and now has the %s recorded runs.", f"{added:,}")
