"""An answer as a table for people, and as a record for programs."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from mlgcp.risks.answers import Answer, Cuts, Exposure, Worst
from mlgcp.risks.scenario import Failure
from mlgcp.text import counted, listing


class Listing(NamedTuple):
    """A table with a title."""

    title: str
    columns: list[str]
    rows: list[list[Any]]


def as_record(answer: Answer) -> dict[str, Any]:
    """Returns the answer as plain values. Each `cost` is the exact `Fraction`, for `json_with_costs` to write."""

    def with_exact_cost(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(fields)
        record.pop("was_interrupted", None)  # The command's exit status says that.
        if "exact_cost" in record:
            record["cost"] = record.pop("exact_cost")
        return record

    return asdict(answer, dict_factory=with_exact_cost)


def as_listing(answer: Answer, most_names: int | None = 8) -> Listing:
    """Returns the answer as a table. A cell lists at most `most_names` names, or all of them if that is None."""
    if isinstance(answer, Exposure):
        return _exposure_listing(answer, most_names)
    if isinstance(answer, Cuts):
        return _failures_listing(counted(len(answer.cuts), "minimal cut"), answer.cuts, most_names)
    assert isinstance(answer, Worst)
    return _failures_listing("The most that can be lost for each cost", answer.steps, most_names)


def _exposure_listing(answer: Exposure, most_names: int | None) -> Listing:
    rows = []
    for exposed in answer.sites:
        labels = "nothing can" if exposed.labels is None else _names_text(exposed.labels, most_names)
        rows.append([exposed.site, exposed.exact_cost, labels])
    return Listing("The cheapest way to separate each site from the hub", ["Site", "Cost", "Labels"], rows)


def _failures_listing(title: str, failures: Sequence[Failure], most_names: int | None) -> Listing:
    rows = []
    for failure in failures:
        labels = _names_text(failure.labels, most_names) or "nothing"
        cut_off = _names_text(failure.cut_off, most_names)
        rows.append([failure.exact_cost, labels, failure.lost, cut_off])
    return Listing(title, ["Cost", "Labels", "Sites lost", "Cut off"], rows)


def _names_text(names: Sequence[Hashable], most_names: int | None) -> str:
    if most_names:
        return listing(names, most_names)
    return "; ".join(map(str, names))


def frequent_labels(answer: Cuts) -> Listing:
    """Returns a table of the labels by how many cuts hold them, each with the most sites that such a cut loses."""
    counts: Counter[Hashable] = Counter()
    most_lost: dict[Hashable, int] = {}
    for cut in answer.cuts:
        for label in cut.labels:
            counts[label] += 1
            most_lost[label] = max(most_lost.get(label, 0), cut.lost)
    rows = [[label, count, most_lost[label]] for label, count in counts.most_common()]
    return Listing("The labels in most cuts", ["Label", "Cuts", "Most sites lost"], rows)
