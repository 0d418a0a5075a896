import csv
import io

from markdown_it import MarkdownIt

from mlgcp.dashboard.content.blocks import Column, Table, TableRow, significant
from mlgcp.dashboard.output.markup import table_html
from mlgcp.dashboard.output.table_formats import as_csv, as_latex, as_markdown
from mlgcp.text import without_paths
from tests.helpers import NASTY

NAMES = [*NASTY, "a|b", "-2", "@x"]
TABLE = Table(
    "100%",
    [Column("Name"), Column("t", significant, group="EAC")],
    [TableRow([name, -1.23456], best=frozenset([1])) for name in NAMES],
)


def test_csv_has_no_formulas_and_keeps_numbers():
    header, *rows = csv.reader(io.StringIO(as_csv(TABLE)))
    assert header == ["Name", "EAC t"]
    assert [row[0] for row in rows] == [f"'{name}" if name[0] in "=-@" else name for name in NAMES]
    assert {row[1] for row in rows} == {"-1.23456"}


def test_markdown_shows_names_as_typed():
    tokens = MarkdownIt("commonmark").enable("table").parse(as_markdown(TABLE))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert set(NAMES) <= {children[0].content for children in cells if [c.type for c in children] == ["text"]}


def test_latex_escapes_names():
    latex = as_latex(TABLE)
    for text in (r"\caption{100\%.}", r"50\%\_a\&b", "{[}a{]}(b)", r"\textless{}img", "São Paulo", r"\textbf{$-$1.23}"):
        assert text in latex


def test_html_escapes_names_and_messages_lose_their_folders():
    assert "<img" not in table_html(TABLE) and "&lt;img src=x" in table_html(TABLE)
    assert without_paths("cannot open '/home/me/x/lib.so' for limits/gap") == "cannot open '…/lib.so' for limits/gap"


def test_a_list_is_sorted_by_values_that_tell_close_costs_apart():
    rows = [TableRow([12.35]), TableRow([12.346])]
    html = table_html(Table("Costs", [Column("Cost", str)], rows, is_list=True))
    assert 'data-value="12.35"' in html and 'data-value="12.346"' in html
