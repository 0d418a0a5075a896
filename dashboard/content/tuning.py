"""What tuning gains in each group."""

from dataclasses import replace

import numpy as np

from mlgcp.dashboard.content.blocks import Block, Column, Row, Table, Text, plain_number, significant
from mlgcp.dashboard.content.notices import conditions
from mlgcp.dashboard.data.forms import MODELS, in_form
from mlgcp.dashboard.data.selection import Selection, select
from mlgcp.dashboard.data.series import method_colour, method_title
from mlgcp.dashboard.data.stats import SHORTEST
from mlgcp.graphs.graph import density_name


def tuning_gains(selection: Selection) -> list[Block]:
    """Both forms count as they stood at one limit: the longest that leaves out no time-out of either."""
    methods = in_form(selection.view.method or (), "both", selection.filters.options["method"])
    both = select(selection.catalog, replace(selection.view, method=methods, limit=None))
    runs = both.finished.astype({"method": str})
    pairs = runs[runs.method.isin(MODELS)].merge(
        runs.assign(method=runs.method.str.removesuffix("(tuned=true)"))[runs.method.str.endswith("(tuned=true)")],
        on=["unit", "method", "engine", "parameters"],
        suffixes=("", "_tuned"),
    )
    if pairs.empty:
        return [Text("No instance here was run by a model both as published and tuned, on one engine.", "info")]
    pairs["gain"] = np.log(pairs.time.clip(lower=SHORTEST) / pairs.time_tuned.clip(lower=SHORTEST))
    sums = pairs.groupby(["group", "method", "engine"]).agg(
        runs=("gain", "size"), before=("solved", "sum"), after=("solved_tuned", "sum"), gain=("gain", "mean")
    )
    kinds = sorted({key[1:] for key in sums.index}, key=lambda kind: (MODELS.index(kind[0]), kind[1]))
    columns = [Column("Family"), Column("n", plain_number), Column("L", plain_number), Column.of("density", None)]
    for model, engine in kinds:
        own = {"group": f"{method_title(model)} on {engine.upper()}", "colour": method_colour(model)}
        columns.append(Column("Proved", str, "As published, and then tuned.", **own))
        columns.append(Column("Times as fast", significant, "The geometric mean of published over tuned time.", **own))

    rows, found = [], sums.to_dict("index")
    for group in pairs.drop_duplicates("group").itertuples():
        cells, marks = [group.family, group.vertices, group.labels, density_name(group.density)], {}
        for kind in kinds:
            if (one := found.get((group.group, *kind))) is None:
                cells += [None, None]
                continue
            late = one["before"] < one["runs"], one["after"] < one["runs"]
            cells += [f"{one['before']} → {one['after']}", None if all(late) else float(np.exp(one["gain"]))]
            if any(late) and not all(late):
                marks[len(cells) - 1] = " or more" if late[0] else " or less"
        rows.append(Row(cells, {"page": "instance", "group": group.instance, "instance": None}, marks=marks))
    note = (
        "A time-out counts at the limit, so it gives only a bound on the gain; if both forms time out, none is given."
    )
    return [Table("What tuning gains", columns, rows, f"{note} {conditions(both)}")]
