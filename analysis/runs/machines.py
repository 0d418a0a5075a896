"""Whose runs they are, which machines a view shows by default, and which machines' times may stand together."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from mlgcp.db.schema import FINISHED
from mlgcp.experiments.machine_id import RECORDED_ENDING
from mlgcp.experiments.provenance import machine

OWN = "own"
OWNERS = (OWN, "imported", "recorded")

THE_SAME_WORK = ["instance", "seed", "method", "engine", "parameters"]


def with_owners(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the stored runs with the column `owner`, which has one of `OWNERS`.

    A run that was exported from this machine and imported again is still the user's own. The shipped runs stay apart
    from those, even on the machine that recorded them.
    """
    machines = runs.machine.mask(runs.origin == "recorded", runs.machine + RECORDED_ENDING)
    is_own = (runs.origin == "local") | (machines == machine()["machine"])
    return runs.assign(machine=machines, owner=runs.origin.mask(is_own, OWN))


def pools(runs: pd.DataFrame) -> pd.Series:
    """Returns each run's pool, which is a set of machines whose runs belong together.

    The user's own machines are one pool. Imported machines are one pool if they shared the work, as a cluster's do.
    Each recording was made on one machine. A pool is named after its owner, or if the owner has several, after its
    first machine.
    """
    machines = runs[["owner", "machine"]].drop_duplicates()
    pool_of: dict[str, str] = {}
    for owner, own in machines.groupby("owner").machine:
        if owner == OWN or len(own) == 1:
            found = [own.tolist()]
        elif owner == "recorded":
            found = [[one] for one in own]
        else:
            found = _sharing_the_work(runs[runs.owner == owner])
        for members in found:
            others = f"+{len(members) - 1}" if len(members) > 1 else ""
            pool_of |= dict.fromkeys(members, owner if len(found) == 1 else min(members) + others)
    return runs.machine.map(pool_of).astype("category")


def _sharing_the_work(runs: pd.DataFrame) -> list[list[str]]:
    """Returns the machines in pools. Each joins the first pool that has no rival to it, the busiest machine first."""
    runs = runs[[*THE_SAME_WORK, "version", "time_limit", "status", "machine"]]
    found: list[list[str]] = []
    for one in runs.groupby("machine").size().sort_values(ascending=False, kind="stable").index:
        own = runs[runs.machine == one]
        for members in found:
            if not _are_rivals(own, runs[runs.machine.isin(members)]):
                members.append(one)
                break
        else:
            found.append([one])
    return found


def _are_rivals(runs: pd.DataFrame, others: pd.DataFrame) -> bool:
    """Whether both have a result for the very same run, or both ran a method and have no version of it in common."""
    work = [*THE_SAME_WORK, "version", "time_limit"]
    results = [own.loc[own.status.isin(FINISHED), work].drop_duplicates() for own in (runs, others)]
    if pd.concat(results).duplicated().any():
        return True
    versions, other_versions = (own.groupby("method").version.unique() for own in (runs, others))
    both_ran = versions.index.intersection(other_versions.index)
    return any(set(versions[method]).isdisjoint(other_versions[method]) for method in both_ran)


def default_machines(runs: pd.DataFrame, methods: Collection[str]) -> tuple[str, ...] | None:
    """Returns the machines of one pool: the user's own, or else a collaborator's, or else a recorded one.

    Among several, it takes the pool that ran most of the methods, and among equals the one with most runs, and then
    the latest.
    """
    if runs.empty:
        return None
    owner = next(owner for owner in OWNERS if (runs.owner == owner).any())
    runs = runs.loc[runs.owner == owner, ["pool", "machine", "method", "finished_at"]]
    merits = runs.groupby("pool").finished_at.agg(["size", "max"])
    by_size = merits.sort_values(["size", "max"], ascending=False).index
    methods_run = runs[runs.method.isin(methods)].groupby("pool").method.nunique()
    best = max(by_size, key=lambda pool: methods_run.get(pool, 0))
    return tuple(sorted(runs.machine[runs.pool == best].unique()))


def machine_titles(runs: pd.DataFrame) -> dict[str, str]:
    """Returns, by its id, the title of each machine that made these runs."""
    machines = runs[["machine", "cpu", "cores", "origin"]].drop_duplicates("machine")
    return {run.machine: _title(run) for run in machines.itertuples()}


def _title(run: Any) -> str:
    name = run.machine.removesuffix(RECORDED_ENDING)
    if run.origin == "recorded":
        name += ", shipped with mlgcp"
    return f"{run.cpu}, {run.cores} cores ({name})"
