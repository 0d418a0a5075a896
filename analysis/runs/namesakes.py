"""Telling apart graphs from different files that have the same name.

A suite names its own files by their folders where it has to. Namesakes still meet in a view of several suites, after an
import, and in runs that an earlier release stored.
"""

import pandas as pd

_FILE_ENDING = r"\.[A-Za-z]\w*$"
_HASH_DIGITS = 6


def with_distinct_names(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns a suite's runs, in which each namesake has the start of its hash in its name, and a group of its own.

    One file with several sources and targets stays one group, and so do graphs that a program gave one name.
    """
    from_files = runs.is_held & (runs.file != "")
    if not from_files.any():
        return runs
    graphs = runs.loc[from_files, ["instance", "name", "file", "source", "target"]].drop_duplicates("instance")
    graphs = graphs[graphs.file.str.contains(_FILE_ENDING)]
    namesakes = graphs.instance[graphs.duplicated(["name", "source", "target"], keep=False)]
    if namesakes.empty:
        return runs
    is_namesake = runs.instance.isin(namesakes)
    names = runs.name.mask(is_namesake, runs.name + " (" + runs.instance.astype(str).str[:_HASH_DIGITS] + ")")
    files = runs.file.astype(str).mask(is_namesake, names)
    return runs.assign(name=names, file=files, group=runs.groupby([runs.group, files]).ngroup())
