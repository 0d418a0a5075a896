"""All the files of a site."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Text, has_chart
from mlgcp.dashboard.content.notes.provenance import filters_table, provenance_table
from mlgcp.dashboard.content.pages.methods import methods
from mlgcp.dashboard.output.document import blocks_html
from mlgcp.dashboard.site.addresses import view_file
from mlgcp.dashboard.site.downloads import GRAPHS_SAID, data_files, data_page
from mlgcp.dashboard.site.front import front_page
from mlgcp.dashboard.site.layout import Page, assets, html_of, results_blocks
from mlgcp.dashboard.site.suite import SuiteSite
from mlgcp.db.bundle import Graphs
from mlgcp.db.schema import now

OnProgress = Callable[[int, int], None]
"""It is told how many steps are done, and how many there are."""


class SavedView(NamedTuple):
    name: str
    note: str
    view: View


@dataclass(frozen=True)
class SiteFiles:
    """The files for a catalog that holds nothing but what is published."""

    catalog: Catalog
    suites: list[str]
    """The main one comes first."""
    views: list[SavedView]
    graphs: Graphs
    owner: str
    included: Collection[str]

    def each(self, on_progress: OnProgress) -> Iterator[tuple[str, bytes]]:
        """Yields each file's path within the site, and its content."""
        for path, text in assets().items():
            yield path, text.encode()
        sites = [SuiteSite(self.catalog, suite, self.included) for suite in self.suites]
        steps = [step for site in sites for step in site.steps()]
        steps.append(lambda: self._front_pages(sites))
        for done, step in enumerate(steps):
            on_progress(done, len(steps))
            for page in step():
                yield page.path, html_of(page).encode()
        for site in sites:
            yield from data_files(self.catalog, site, self.graphs).items()
        on_progress(len(steps), len(steps))

    def _front_pages(self, sites: list[SuiteSite]) -> list[Page]:
        newest_first = self.catalog.runs.sort_values("finished_at", ascending=False)
        everything = replace(sites[0].default, runs=newest_first, answers={})
        written = Text(f"Published {now():%Y-%m-%d} with mlgcp. {GRAPHS_SAID[self.graphs]}", "small")
        pages = [
            front_page(self.catalog, sites, {saved.name: saved.note for saved in self.views}, self.owner, written),
            Page("methods.html", "Methods", blocks_html(methods(everything))),
            Page("provenance.html", "Provenance", blocks_html([provenance_table(self.catalog.runs), written])),
        ]
        pages += [data_page(self.catalog, site, self.graphs) for site in sites]
        return pages + [self._view_page(saved) for saved in self.views]

    def _view_page(self, saved: SavedView) -> Page:
        selection = select(self.catalog, saved.view)
        blocks = results_blocks(selection, selection.view.page)
        body = blocks_html([Text(saved.note), *blocks, filters_table(selection)])
        return Page(view_file(saved.name), f"Saved view: {saved.name}", body, has_chart=has_chart(blocks))
