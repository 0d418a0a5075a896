"""The versions of a method: what each is called, and which is the current one."""

import hashlib

import pandas as pd

from mlgcp.analysis.runs.forms import facts_of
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
    if not facts_of(method).is_custom:
        return f"v{number}"
    return hashlib.sha256(public_settings(options).encode(errors="replace")).hexdigest()[:6]


def with_order_of_use(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns a suite's runs with the columns `recency` and `is_current`. They need `pool`, `is_held` and `asked_at`.

    A version's recency is higher the later the suite asked for it, so after a return to earlier code the newest
    version is not the most recent. Each pool of machines has its own current version, which is its most recent.
    """
    if not (runs.groupby("method").version.nunique() > 1).any():
        return runs.assign(recency=0, is_current=True)
    uses = runs.groupby(["method", "pool", "version"])[["is_held", "asked_at", "finished_at"]].transform("max")
    recency = runs.groupby([uses.is_held, uses.asked_at, uses.finished_at, runs.version]).ngroup()
    most_recent = recency.groupby([runs.method, runs.pool]).transform("max")
    return runs.assign(recency=recency, is_current=recency == most_recent)
