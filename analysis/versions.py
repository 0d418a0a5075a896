"""The versions of a method: what each is called, and which is the current one."""

import hashlib
from collections.abc import Callable, Iterable

import pandas as pd

from mlgcp.analysis.forms import facts_of
from mlgcp.analysis.machines import pools
from mlgcp.db.public import public_settings


def with_versions(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the stored runs with the column `version`."""
    names = pd.Series("", runs.index, dtype=str)
    for stored, rows in runs.groupby(["method", "method_version", "options"]).indices.items():
        names.iloc[rows] = _version_name(*stored)
    return runs.assign(version=names)


def _version_name(method: str, number: int, options: str) -> str:
    """Returns `v2` or the like for one of our methods, and a short hash for a user's.

    The stored options of a user's method have the hashes of its files. A site has them without paths, and must arrive
    at the same name.
    """
    if not facts_of(method).is_own:
        return f"v{number}"
    return hashlib.sha256(public_settings(options).encode(errors="replace")).hexdigest()[:6]


def in_order_of_use(runs_of_versions: Iterable[tuple[str, pd.DataFrame]]) -> list[str]:
    """Returns the versions, with the current one last. Their runs need the column `asked_at`.

    The current version is the one that a suite asked for last, which after a return to earlier code is not the newest.
    """
    uses = [(runs.asked_at.max(), runs.finished_at.max(), version) for version, runs in runs_of_versions]
    latest_first = dict.fromkeys(version for _, _, version in sorted(uses, reverse=True))
    return list(reversed(latest_first))


def of_current_versions(runs: pd.DataFrame, asked_at: Callable[[pd.DataFrame], pd.Series]) -> pd.DataFrame:
    """Returns those of the runs that are of their method's current version. Each pool of machines has its own."""
    for method, versions in runs.groupby("method").version.nunique().items():
        if versions == 1:
            continue
        of_method = runs[runs.method == method]
        for _, own in of_method.assign(asked_at=asked_at(of_method)).groupby(pools(of_method)):
            current = in_order_of_use(own.groupby("version"))[-1]
            runs = runs.drop(own.index[own.version != current])
    return runs
