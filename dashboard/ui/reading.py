"""The Solve page's controls for how a file is read: its header, the roles of its columns, and its labels."""

from dataclasses import replace

import numpy as np
import streamlit as st

from mlgcp.dashboard.content.blocks import Column, Table, TableRow
from mlgcp.dashboard.output.markup import table_html
from mlgcp.dashboard.ui.session import kept, remembered
from mlgcp.dashboard.ui.state import say
from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.formats.building.assembly import assemble
from mlgcp.graphs.formats.building.doubts import SEPARATORS
from mlgcp.graphs.formats.columns.roles import Roles, choose_roles, wanted_columns
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.records import Options, Records
from mlgcp.graphs.formats.tables.table import Grid
from mlgcp.graphs.graph import LabeledGraph

_MAIN_ROLES = ("source", "target", "label", "cost")


def confirmed_graph(parsed: Network | Grid, name: str, source: str, told: Options) -> LabeledGraph | None:
    """Shows the controls, and returns the graph that they give, or None while a choice is missing.

    `source` is a key for the file, and `told` has any columns that the user typed.
    """
    guessed = remembered("guessed", source, lambda: _records(parsed, told))
    unaided_roles, unaided = remembered("unaided", source, lambda: _unaided_reading(guessed, told, name))
    with st.expander("How the file is read", expanded=unaided is None or bool(unaided.doubts)):
        records = guessed
        has_header = None
        if isinstance(parsed, Grid):
            records, has_header = _confirm_header(parsed, guessed, source, told)
        key = f"{source} {has_header}"
        roles = _confirm_roles(records, key, told)
        if roles is None:
            return None
        left, middle, right = st.columns(3)
        with left:
            split = _confirm_separator(source)
        with middle:
            roles = _confirm_more_labels(records, roles, key)
        with right:
            roles = _confirm_link_id(records, roles, key)
        options = Options(unlabelled=_confirm_unlabelled(records, roles, source), split=split)
    if unaided and records is guessed and options == Options() and roles == unaided_roles:
        return unaided
    return remembered("graph", (key, roles, options), lambda: assemble(records, roles, options, name))


def _records(parsed: Network | Grid, told: Options, has_header: bool | None = None) -> Records:
    if isinstance(parsed, Network):
        return parsed.records()
    wanted = wanted_columns(told)
    try:
        return parsed.records(wanted, has_header)
    except OptionError as error:
        # The first line is in doubt. The user will choose the columns, so any three stand in.
        records = parsed.records(wanted or ["1", "2", "3"], has_header)
        records.notes.append(Doubt(f"took the first line as an edge, but {error.cause}", option="header"))
        return records


def _guessed_roles(records: Records, told: Options) -> Roles:
    return choose_roles(replace(records, notes=[]), told)


def _unaided_reading(records: Records, told: Options, name: str) -> tuple[Roles | None, LabeledGraph | None]:
    """Returns the guessed roles and their graph. Both are None if the file needs the user's choices."""
    try:
        roles = _guessed_roles(records, told)
        return roles, assemble(records, roles, Options(), name)
    except InputError:
        return None, None


def _confirm_header(table: Grid, guessed: Records, source: str, told: Options) -> tuple[Records, bool]:
    """Shows the first rows, and asks whether the first is a header. Returns the records and the answer."""
    preview = st.container()
    records = guessed
    has_header = st.checkbox("The first row is a header", any(records.header), **kept(f"header {source}"))
    if has_header != any(records.header):
        records = remembered("told", (source, has_header), lambda: _records(table, told, has_header))
    preview.html(table_html(_preview(records)))
    return records, has_header


def _preview(records: Records) -> Table:
    """Returns a table of the first five records."""
    columns = []
    for position in range(len(records.header)):
        column = records.column(position)
        columns.append([column.values[code] for code in column.codes[:5]])
    rows = [TableRow(cells) for cells in zip(*columns, strict=True)]
    return Table("Preview", [Column(title) for title in records.titles], rows)


def _confirm_roles(records: Records, key: str, told: Options) -> Roles | None:
    """Asks which column plays which role, starting from a guess. Returns None until both ends are chosen."""
    guess: list[int | None] = [0, 1, None, None] if records.has_ends else [None] * 4
    guessed = Roles(0, 1, None)
    try:
        guessed = _guessed_roles(records, told)
        guess = [guessed.source, guessed.target, guessed.label, guessed.cost]
    except InputError as error:
        cause = error.cause if isinstance(error, OptionError) else error
        say(f"Please choose the columns below; {cause}.", "small")
    titles = records.titles
    # In a network's records the first two columns are the ends, so there is nothing to ask about them.
    first = 2 if records.has_ends else 0
    kind = "attribute" if records.has_ends else "column"
    choices = [None, *range(first, len(titles))]
    places = st.columns(4)
    for i in range(first, len(_MAIN_ROLES)):
        role = _MAIN_ROLES[i]
        guess[i] = places[i - first].selectbox(
            f"{role.title()} {kind}",
            choices,
            index=choices.index(guess[i]),
            format_func=lambda column: "None" if column is None else titles[column],
            **kept(f"{role} {key}"),
        )
    source, target, label, cost = guess
    if source is None or target is None:
        return None
    return guessed._replace(source=source, target=target, label=label, cost=cost)


def _confirm_separator(source: str) -> str | None:
    choices = {None: "Guess from the column's name", "": "Never"}
    choices |= {separator: f"At {name}" for separator, name in SEPARATORS.items()}
    title = "Split a cell into several labels"
    return st.selectbox(title, choices, format_func=choices.__getitem__, **kept(f"split {source}"))


def _confirm_more_labels(records: Records, roles: Roles, key: str) -> Roles:
    """Asks for further label columns. If there are some, it also asks whether each has a cost column of its own."""

    def columns(title: str, default: tuple[int, ...], purpose: str) -> tuple[int, ...]:
        options = _free_columns(records, roles)
        chosen = st.multiselect(
            title,
            options,
            [position for position in default if position in options],
            format_func=records.titles.__getitem__,
            placeholder="None",
            help=purpose,
            **kept(f"{title} {key}"),
        )
        return tuple(chosen)

    labels = columns("More labels in", roles.more_labels, "A link fails when any of its labels does.")
    costs: tuple[int, ...] = ()
    if labels and roles.cost is not None:
        costs = columns("Their costs in", roles.more_costs, "Without these, a row's cost applies to each label.")
    return roles._replace(more_labels=labels, more_costs=costs)


def _confirm_link_id(records: Records, roles: Roles, key: str) -> Roles:
    link_id = st.selectbox(
        "Link id",
        [None, *_free_columns(records, roles)],
        format_func=lambda column: "None" if column is None else records.titles[column],
        help="Rows with the same ends and the same id are one link, which fails when any of their labels does.",
        **kept(f"link id {key}"),
    )
    return roles._replace(link_id=link_id)


def _free_columns(records: Records, roles: Roles) -> list[int]:
    taken = (roles.source, roles.target, roles.label, roles.cost)
    return [position for position in range(len(records.header)) if position not in taken]


def _confirm_unlabelled(records: Records, roles: Roles, source: str) -> str | None:
    is_unlabelled = np.ones(len(records.column(0).codes), bool)
    for position in roles.labels:
        is_unlabelled &= records.column(position).where("")
    if not is_unlabelled.any():
        return None
    meanings = {"own": "Each fails on its own", "safe": "They never fail"}
    return st.radio(
        "Links with no label",
        meanings,
        index=None,
        format_func=meanings.__getitem__,
        horizontal=True,
        **kept(f"blank {source}"),
    )
