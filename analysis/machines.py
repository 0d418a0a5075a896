"""Whose runs they are, which machines a view shows by default, and which machines' times may stand together."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from mlgcp.experiments.provenance import machine

OWN = "own"
OWNERS = (OWN, "imported", "recorded")

_THE_SAME_WORK = ["instance", "seed", "method", "engine", "parameters"]


def with_owners(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the stored runs with the column `owner`, which has one of `OWNERS`.

    A run that was exported from this machine and imported again is still the user's own. The shipped runs stay apart
    from those, even on the machine that recorded them.
    """
    machines = runs.machine.mask(runs.origin == "recorded", runs.machine + "-recorded")
    is_own = (runs.origin == "local") | (machines == machine()["machine"])
    return runs.assign(machine=machines, owner=runs.origin.mask(is_own, OWN))


def default_machines(runs: pd.DataFrame, methods: Collection[str]) -> tuple[str, ...]:
    """Returns the machines that made the user's own runs.

    If there are none, it returns one machine, and prefers a collaborator's to a recorded one. That is the machine that
    ran most of the methods, and among equals the one with most runs.
    """
    is_own = runs.owner == OWN
    if is_own.any():
        return tuple(sorted(runs.machine[is_own].unique()))
    is_imported = runs.owner == "imported"
    others = runs[["machine", "method"]]
    if is_imported.any():
        others = others[is_imported]
    by_size = others.machine.value_counts().index
    methods_run = others[others.method.isin(methods)].groupby("machine").method.nunique()
    return (max(by_size, key=lambda machine: methods_run.get(machine, 0)),)


def pools(runs: pd.DataFrame) -> pd.Series:
    """Returns each run's pool of machines, which is named after their owner, or after its only machine.

    An owner's machines are one pool if they shared the work, as a cluster's do. Others' machines that made the very
    same runs are a pool each.
    """
    found = runs.owner
    for owner, machines in runs.groupby("owner").machine.nunique().items():
        if owner == OWN or machines == 1:
            continue
        theirs = runs[runs.owner == owner]
        if is_repeated(theirs, across=theirs.machine, also=["time_limit"]):
            found = found.astype(str).mask(runs.owner == owner, runs.machine.astype(str))
    return found


def is_repeated(runs: pd.DataFrame, across: pd.Series, also: Collection[str] = ()) -> bool:
    """Whether the same work was done under two values of `across`, such as on two machines."""
    work = [*_THE_SAME_WORK, *also]
    return bool(runs[work].assign(across=across).drop_duplicates().duplicated(work).any())


def machine_titles(runs: pd.DataFrame) -> dict[str, str]:
    """Returns, by its id, the title of each machine that made these runs."""
    machines = runs[["machine", "cpu", "cores", "origin"]].drop_duplicates("machine")
    return {run.machine: _title(run) for run in machines.itertuples()}


def _title(run: Any) -> str:
    title = f"{run.cpu}, {run.cores} cores ({run.machine[:8]})"
    return f"Recorded: {title}" if run.origin == "recorded" else title
