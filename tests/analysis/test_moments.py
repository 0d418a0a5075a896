"""A link shows the runs that had arrived in the database by its moment."""

import io
from datetime import datetime

import pytest

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.site.contents import Site
from mlgcp.db.bundle import export_bundle
from mlgcp.db.connection import writing
from mlgcp.db.merge import import_bundle
from mlgcp.db.run_filter import RunFilter
from mlgcp.db.views import save_view
from tests.helpers import store, task
from tests.pages import chosen, text, timed

pytestmark = pytest.mark.slow

LONG_AGO = {"finished_at": datetime(2020, 1, 1)}


def send(source, target):
    export_bundle(source, bundle := io.BytesIO(), RunFilter())
    import_bundle(target, bundle)


def test_runs_that_finished_earlier_and_were_imported_later_stay_out_of_a_link(database, tmp_path):
    store(tmp_path / "earlier.duckdb", *((task(i), LONG_AGO) for i in range(6, 9)))
    store(database, *timed("eac", 1))
    then = load_catalog(database).changed_at
    save_view(database, "six", "", View(suite="test", until=then).link)
    send(tmp_path / "earlier.duckdb", database)
    with writing(database) as connection:  # The suite asks for those runs too.
        connection.execute("UPDATE planned SET dropped_at = NULL")
    assert "solves 9 of 9" in text(database)
    assert "solves 6 of 6" in text(database, until=then) and "without 3 newer runs" in text(database, until=then)
    assert len(chosen(database, suite="*", until=then).runs) == 6
    assert "solves 9 of 9" in text(database, until=load_catalog(database).changed_at)
    files = dict(Site.of(load_catalog(database), [], "none").files(lambda done, total: None))
    assert b"solves 6 of 6" in files["views/six.html"]


def test_a_run_that_was_stored_late_stays_out_of_a_link(database):
    store(database, *timed("eac", 1))
    then = load_catalog(database).changed_at
    store(database, (task(6), LONG_AGO))
    assert len(chosen(database, suite="*", until=then).runs) == 6


def test_a_link_keeps_a_run_that_a_better_one_has_since_outranked(database):
    store(database, (task(limit=60), {"seconds": 2}), suite="long")
    store(database, (task(limit=10), {"status": "error"}))
    then = load_catalog(database).changed_at
    store(database, (task(limit=10), {"seconds": 3}))
    assert chosen(database, suite="test").runs.seconds.tolist() == [3]
    assert chosen(database, suite="test", until=then).runs.seconds.tolist() == [2]


def test_a_senders_link_says_so_if_its_runs_were_never_imported(database):
    store(database, *timed("eac", 1))
    said = text(database, suite="test", machine=("beef1234",), until=load_catalog(database).changed_at)
    assert said == "The runs of this link are not in this database. They were made on the machine beef1234."


def test_a_senders_link_opens_on_a_database_that_imported_the_runs_afterwards(database, tmp_path):
    theirs = tmp_path / "theirs.duckdb"
    store(theirs, *timed("eac", 1))
    then = load_catalog(theirs).changed_at
    store(theirs, (task(6), {}))
    send(theirs, database)
    said = text(database, suite="test", until=then)
    assert "solves 6 of 6" in said and "These runs were imported after" in said and "without 1 newer run." in said
