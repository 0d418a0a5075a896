"""Gathers the labels of a link that stand in several columns, or in several rows with one link id.

As in `labels.py`, `codes` gives each record's position in `groups`.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from mlgcp.graphs.formats.building.labels import Groups, cost_texts, label_groups
from mlgcp.graphs.formats.records import Cells, Records, Several


def labels_of_columns(records: Records, positions: Sequence[int], split: str | None) -> tuple[np.ndarray, Groups]:
    """Returns the codes and the groups for the labels in these columns. A label may be in a group twice."""
    if not positions:
        return np.zeros(len(records.column(0).codes), np.int64), [()]
    columns = [records.column(i) for i in positions]
    by_column = [label_groups(records, records.column(i), records.header[i], split) for i in positions]
    if len(columns) == 1:
        return columns[0].codes, by_column[0]
    codes, combinations = _combinations(columns)
    groups = []
    for combination in combinations:
        labels: list[Hashable] = []
        for column_groups, code in zip(by_column, combination, strict=True):
            labels += column_groups[code]
        groups.append(tuple(labels))
    return codes, groups


def costs_of_columns(records: Records, labels: Sequence[int], costs: Sequence[int], split: str | None) -> Cells:
    """Returns one column of costs. If each label column has its own, a cell lists them as its group has the labels."""
    if len(costs) == 1:
        return records.column(costs[0])
    by_column = [label_groups(records, records.column(i), records.header[i], split) for i in labels]
    cost_values = [records.column(i).values for i in costs]
    codes, combinations = _combinations([records.column(i) for i in (*labels, *costs)])
    cells: list[Hashable] = []
    for combination in combinations:
        texts = []
        for column, (groups, values) in enumerate(zip(by_column, cost_values, strict=True)):
            group = groups[combination[column]]
            texts += cost_texts(values[combination[len(labels) + column]], len(group))
        if not texts:  # The link has no label, and may be given its own.
            texts = [str(cost_values[0][combination[len(labels)]])]
        cells.append(Several(texts) if any(texts) else "")
    return Cells(codes, cells)


def _combinations(columns: Sequence[Cells]) -> tuple[np.ndarray, list[list[int]]]:
    """Returns each record's position among the distinct combinations of the columns' codes, and those combinations."""
    combinations, codes = np.unique(np.column_stack([column.codes for column in columns]), axis=0, return_inverse=True)
    return codes.ravel(), combinations.tolist()


def link_numbers(ids: Cells, ends: np.ndarray, keeps_direction: bool = False) -> np.ndarray:
    """Numbers the links from 0. Records are one link if they have the same ends and the same id, which is not blank."""
    u, v = (ends if keeps_direction else np.sort(ends, axis=1)).T
    _, pairs = np.unique(u * (ends.max() + 1) + v, return_inverse=True)
    count = len(pairs)
    own_ids = np.where(ids.where(""), len(ids.values) + np.arange(count), ids.codes)
    _, links = np.unique(own_ids * count + pairs, return_inverse=True)
    return links


def with_rows_joined(links: np.ndarray, codes: np.ndarray, groups: Groups) -> tuple[np.ndarray, np.ndarray, Groups]:
    """Returns the first record of each link, and the codes and groups that give it the labels of all its records."""
    labels: list[list[Hashable]] = [[] for _ in range(links.max() + 1)]
    for link, code in zip(links.tolist(), codes.tolist(), strict=True):
        labels[link] += groups[code]
    joined = Cells.of([tuple(dict.fromkeys(own)) for own in labels])
    _, first_records = np.unique(links, return_index=True)
    return first_records, joined.codes, joined.values
