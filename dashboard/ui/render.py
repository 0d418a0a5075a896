"""Shows blocks as Streamlit elements."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Cards,
    Changes,
    Chart,
    Choice,
    Command,
    Download,
    Links,
    Mathematics,
    Pair,
    Private,
    Progress,
    Table,
    Text,
    public,
    sentences,
)
from mlgcp.dashboard.figures.style import CONFIG
from mlgcp.dashboard.output import markup
from mlgcp.dashboard.output.markup import Linker
from mlgcp.dashboard.output.table_formats import DOWNLOADS, escape_markdown, file_content, file_name
from mlgcp.dashboard.ui.controls import bound
from mlgcp.dashboard.ui.downloads import download_button
from mlgcp.dashboard.ui.state import change_view, is_read_only, say

_CODE_HEIGHT = 420
_MOST_LINES_UNSCROLLED = 18


def render(blocks: Sequence[Block], view: View, prefix: str = "") -> None:
    def linker(changes: Changes) -> str:
        return f"./{view.changed(**changes).link}"

    if is_read_only():
        blocks = public(blocks)
    for position, block in enumerate(blocks):
        key = f"{prefix or view.page}_{position}"
        match block:
            case Text():
                st.html(markup.text_html(replace(block, text=sentences(block.text, block.advice)), linker))
            case Table():
                _table(block, linker, key)
            case Chart():
                _chart(block, view, linker, key)
            case Cards():
                st.html(markup.cards_html(block))
            case Mathematics():
                st.latex(rf"\begin{{aligned}}{block.rows}\end{{aligned}}")
            case Choice():
                _choice(block)
            case Command():
                st.html(markup.command_html(block, is_read_only()))
            case Download():
                content = partial(file_content, block.table, "csv")
                download_button(escape_markdown(block.label), content, block.file_name, key=key)
            case Links():
                st.html(markup.links_html(block, linker))
            case Progress():
                st.progress(min(1.0, block.done / max(block.total, 1)), escape_markdown(block.text))
            case Private():
                _private(block)
            case Pair():
                render(block.blocks, view, key)
            case Beside() if all(isinstance(inner, Choice) for inner in block.blocks):
                with st.container(horizontal=True):
                    render(block.blocks, view, key)
            case Beside():
                columns = st.columns(len(block.blocks), gap="medium")
                for i, (column, inner) in enumerate(zip(columns, block.blocks, strict=True)):
                    with column:
                        render([inner], view, f"{key}_{i}")


def _table(table: Table, linker: Linker, key: str) -> None:
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(table.title, "heading")
            with st.container(horizontal=True, width="content"):  # Under a long title, the buttons wrap together.
                for form, (title, _) in DOWNLOADS.items():
                    content = partial(file_content, table, form)
                    name = file_name(table, form)
                    download_button(title, content, name, key=f"{key}_{form}", type="tertiary")
        st.html(markup.table_html(table, linker))


def _chart(chart: Chart, view: View, linker: Linker, key: str) -> None:
    def clicked() -> None:
        # A poll that left the browser just after the click reports it again, once the chart is gone.
        if st.session_state.shown.page != view.page:
            return
        points = st.session_state[key].selection.points
        about = points[0].get("customdata") if points else None
        if not about:
            return
        assert chart.leads_to
        changes = {"instance": None, "group": None, "cut": None}
        changes[chart.leads_to] = about[0] if isinstance(about, list) else about["0"]
        # As a link does, the click keeps the chart's own runs. On the Paper page those are not the chosen ones.
        change_view(method=view.method, machine=view.machine, limit=view.limit, **changes)
        st.session_state.open_instance = True

    with st.container(gap="xsmall"):
        st.html(markup.chart_title_html(chart))
        on_select: Any = clicked if chart.leads_to else "ignore"
        container = st.container(key=f"wide_{key}" if chart.narrow else None)
        container.plotly_chart(
            chart.figure, key=key, config=CONFIG, on_select=on_select, selection_mode="points", alt=chart.title
        )
        if chart.narrow:
            st.html("".join(markup.tiles_html(tiles, linker) for tiles in chart.narrow))
        if note := sentences(chart.note, chart.on_click):
            say(note, "small")


def _private(block: Private) -> None:
    height: Any = _CODE_HEIGHT if block.text.count("\n") > _MOST_LINES_UNSCROLLED else "content"
    with st.expander(escape_markdown(block.title)) if block.is_folded else st.container(gap="xsmall"):
        if not block.is_folded:
            say(block.title, "heading")
        st.code(block.text, block.language, height=height, wrap_lines=True)


def _choice(choice: Choice) -> None:
    def chosen(value: str) -> None:
        change_view(**{choice.name: value})

    values = list(choice.options)
    common = bound(f"choice_{choice.name}", choice.value, choice.options, chosen)
    common["format_func"] = choice.options.__getitem__
    if choice.as_tabs:
        st.segmented_control(choice.title, values, default=choice.value, required=True, **common)
    else:
        st.selectbox(choice.title, values, values.index(choice.value), width=_choice_width(choice), **common)


def _choice_width(choice: Choice) -> int:
    """Returns pixels enough for the longest option, within bounds."""
    longest = max(map(len, choice.options.values()))
    return min(max(240, 60 + 7 * longest), 460)
