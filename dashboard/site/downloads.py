"""A suite's runs as files, and the page that says how to import them and how to repeat the experiment."""

import io

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.summaries.extent import unfinished_suites
from mlgcp.dashboard.content.blocks import Block, Command, Links, Text
from mlgcp.dashboard.content.notes.commands import commands_for
from mlgcp.dashboard.content.notes.conditions import unfinished_text
from mlgcp.dashboard.content.notes.provenance import provenance_table
from mlgcp.dashboard.output.document import blocks_html
from mlgcp.dashboard.output.runs_file import runs_csv
from mlgcp.dashboard.site.layout import Page
from mlgcp.dashboard.site.suite import DATA_FILE, SuiteSite
from mlgcp.db.bundle import Graphs, export_bundle
from mlgcp.db.public import SUITE_FILE
from mlgcp.db.run_filter import RunFilter

GRAPHS_SAID = {
    "none": "The graphs are left out.",
    "ours": "The graphs are included, except for the benchmark instances of Cerulli et al.",
    "all": "The graphs are included.",
}


def data_files(catalog: Catalog, site: SuiteSite, graphs: Graphs) -> dict[str, bytes]:
    """Returns the CSV file and the bundle, by path."""
    csv = runs_csv(catalog, site.runs)
    bundle = io.BytesIO()
    export_bundle(catalog.path, bundle, RunFilter(suite=[site.suite], id=site.runs.id.tolist()), graphs)
    return {f"{site.folder}/runs.csv": csv, f"{site.folder}/runs.zip": bundle.getvalue()}


def data_page(catalog: Catalog, site: SuiteSite, graphs: Graphs) -> Page:
    runs = site.runs
    about = f"These files have the {len(runs):,} runs that the suite's pages show, each under its own time limit."
    downloads = Links({"The runs as CSV": {"url": "runs.csv"}, "The runs as a bundle": {"url": "runs.zip"}})
    unfinished = [Text(unfinished_text(suite), "warning") for suite in unfinished_suites(site.default)]
    importing = "mlgcp import runs.zip --db shared.duckdb && mlgcp dashboard --db shared.duckdb"
    blocks: list[Block] = [*unfinished, Text(f"{about} {GRAPHS_SAID[graphs]}"), downloads]
    blocks.append(Command("This opens the bundle in your own dashboard:", importing, importing))

    blocks.append(Text("Repeat the experiment", "heading"))
    covered = catalog.coverage[catalog.coverage.suite == site.suite]
    commands = commands_for(
        catalog, covered.assign(count=covered.planned), "This runs the same methods with the same engine and limit:"
    )
    blocks += commands
    if covered.file.str.startswith(SUITE_FILE).any() or not commands:
        blocks.append(Text("This is not a built-in suite, so ask its author for the suite file and the graphs."))
    blocks.append(provenance_table(runs))
    body = blocks_html(blocks, lambda changes: changes["url"])
    return Page(f"{site.folder}/{DATA_FILE}", f"Data: suite {site.suite}", body, site.navigation(site.opening, "data"))
