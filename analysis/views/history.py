"""A suite's history: every run that it holds or once held. All pages and comparisons take their runs from here."""

from collections.abc import Collection

import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.machines import OWN, pools, with_owners
from mlgcp.analysis.runs.namesakes import with_distinct_names
from mlgcp.analysis.runs.versions import with_order_of_use, with_versions
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.db.schema import DbRow


def history_of(catalog: Catalog, suite: str | None) -> pd.DataFrame:
    """Returns rows of the catalog's runs, with the columns that depend on the suite.

    These are the time limit that it `asked` for, whether a run `is_held` now, its `pool` of machines, and whether its
    version `is_current`.
    """
    return catalog.kept(("history", suite), lambda: _history(catalog, suite))


def _history(catalog: Catalog, suite: str | None) -> pd.DataFrame:
    if suite is None or suite == ALL_SUITES:
        holdings = catalog.holdings
        runs = catalog.runs.assign(asked=catalog.runs.time_limit, is_held=True)
    else:
        holdings = catalog.suites.get(suite, catalog.holdings[:0])
        once = holdings.groupby("row").asked.max()
        now = catalog.held(suite)
        runs = catalog.runs.loc[once.index].rename_axis(None)
        runs = runs.assign(asked=now.reindex(runs.index).fillna(once), is_held=runs.index.isin(now.index))
    asked_at = holdings.groupby("row").planned_at.max().reindex(runs.index).fillna(runs.finished_at)
    return with_distinct_names(with_order_of_use(runs.assign(asked_at=asked_at, pool=pools(runs))))


def history_of_rows(rows: list[DbRow]) -> pd.DataFrame:
    """Returns runs that were just made, and are in no database, with the columns that a series needs."""
    runs = with_versions(with_owners(pd.DataFrame(rows)))
    return runs.assign(pool=OWN)


def pending_runs(catalog: Catalog, suite: str | None, machines: Collection[str]) -> pd.DataFrame:
    """Returns a row of the catalog's plans for each run that the user's own suite asks for, and still lacks.

    Another machine's run fills a gap only if it is one of these `machines`, or if none are named.
    """
    plans = catalog.own_plans
    if suite not in (None, ALL_SUITES):
        plans = plans[plans.suite == suite]
    if plans.empty:
        return plans
    runs = catalog.runs
    counting = runs.index[(runs.owner == OWN) | runs.machine.isin(machines)] if machines else runs.index
    done = plans.plan[plans.row.isin(counting)]
    return plans[~plans.plan.isin(done)].drop_duplicates("plan")
