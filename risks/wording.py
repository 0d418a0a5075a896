"""An answer as a table for people, and as a record for programs."""

from collections import Counter
from dataclasses import asdict
from typing import Any, NamedTuple

from mlgcp.graphs.errors import listing
from mlgcp.risks.questions import Answer, Cuts, Exposure, Worst


class Listing(NamedTuple):
    title: str
    columns: list[str]
    rows: list[list[Any]]


def as_record(answer: Answer) -> dict[str, Any]:
    """Returns the answer as plain values. Each `cost` is the exact `Fraction`, for `json_with_costs` to write."""

    def with_exact_cost(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(fields)
        if "exact_cost" in record:
            record["cost"] = record.pop("exact_cost")
        return record

    return asdict(answer, dict_factory=with_exact_cost)


def as_listing(answer: Answer, most_names: int | None = 8) -> Listing:
    def names(some: Any) -> str:
        return listing(some, most_names) if most_names else "; ".join(map(str, some))

    if isinstance(answer, Exposure):
        rows = [
            [one.site, one.exact_cost, "nothing can" if one.labels is None else names(one.labels)]
            for one in answer.sites
        ]
        return Listing("The cheapest way to part each site from the hub", ["Site", "Cost", "Labels"], rows)
    assert isinstance(answer, Cuts | Worst)
    failures = answer.cuts if isinstance(answer, Cuts) else answer.steps
    title = f"{len(failures):,} minimal cut{'s' * (len(failures) != 1)}"
    title = title if isinstance(answer, Cuts) else "The most that can be lost for each cost"
    rows = [[one.exact_cost, names(one.labels) or "nothing", one.lost, names(one.cut_off)] for one in failures]
    return Listing(title, ["Cost", "Labels", "Sites lost", "Cut off"], rows)


def frequent_labels(answer: Cuts) -> Listing:
    counts, worst = Counter(label for cut in answer.cuts for label in cut.labels), Counter[Any]()
    for cut in answer.cuts:
        worst |= Counter(dict.fromkeys(cut.labels, cut.lost))
    rows = [[label, count, worst[label]] for label, count in counts.most_common()]
    return Listing("The labels in most cuts", ["Label", "Cuts", "Most sites lost"], rows)
