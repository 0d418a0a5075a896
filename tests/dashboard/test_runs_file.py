"""Runs as a CSV file."""

import csv

import pytest

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.dashboard.output.runs_file import runs_csv, selected_runs_csv
from tests.helpers import store, task
from tests.pages import chosen

COLUMNS = (
    "name,family,vertices,labels,density,method,engine,parameters,seed,time_limit,status,seconds,objective,"
    "lower_bound,root_bound,nodes,rows_added,origin,machine,instance,id,best_known,version,cpu_seconds,peak_mb,"
    "build_seconds,callback_seconds,lazy_rows,user_cuts,variables,constraints"
)


@pytest.mark.slow
def test_a_suites_file_has_each_runs_own_limit_and_a_views_file_the_views(database):
    trace = [{"seconds": 5, "lower": 1, "upper": 4}, {"seconds": 30, "lower": 2, "upper": 2}]
    store(database, (task(limit=60), {"seconds": 30, "objective": 2, "lower_bound": 2, "trace": trace}))
    found = []
    catalog = load_catalog(database)
    for file in (runs_csv(catalog, catalog.runs_of("test")), selected_runs_csv(chosen(database, limit=10))):
        lines = file.decode("utf-8-sig").splitlines()
        assert lines[0] == COLUMNS
        [run] = csv.DictReader(lines)
        found.append([run[name] for name in ("time_limit", "status", "seconds", "objective", "best_known")])
    assert found == [["60", "optimal", "30", "2", "2"], ["10", "time_limit", "10", "4", "2"]]
