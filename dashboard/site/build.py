"""All the files of a site."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from mlgcp.dashboard.content.blocks import Block, Chart, Column, Row, Table, Text, plain_number
from mlgcp.dashboard.content.methods import methods
from mlgcp.dashboard.content.overview import PROBLEM
from mlgcp.dashboard.content.pages import page_blocks
from mlgcp.dashboard.content.provenance import filters_table, provenance_table
from mlgcp.dashboard.content.verdicts import counted, engine_verdict, engines_verdict
from mlgcp.dashboard.data.catalog import Catalog
from mlgcp.dashboard.data.results import by_engine
from mlgcp.dashboard.data.selection import Selection, select
from mlgcp.dashboard.data.view import ALL_SUITES, from_link
from mlgcp.dashboard.output.document import blocks_html
from mlgcp.dashboard.site.addresses import view_file
from mlgcp.dashboard.site.downloads import GRAPHS_SAID, Graphs, data_files, data_page, runs_of
from mlgcp.dashboard.site.layout import Page, assets, html_of
from mlgcp.dashboard.site.suite import SuiteSite
from mlgcp.db.queries import contradictions
from mlgcp.db.schema import Row as Stored
from mlgcp.db.schema import now
from mlgcp.db.views import saved_views
from mlgcp.graphs.errors import InputError, listing, one_of

OnProgress = Callable[[int, int], None]
"""It is told how many steps are done, and how many there are."""

_PAGES_OF_RESULTS = ("overview", "tables", "compare", "instance")


@dataclass(frozen=True)
class Site:
    catalog: Catalog
    suites: list[str]
    graphs: Graphs

    @classmethod
    def of(cls, catalog: Catalog, suites: Sequence[str], graphs: Graphs) -> "Site":
        """Returns the site of the named suites, or of all if none is named. It holds nothing of any other suite."""
        with_runs = [suite for suite in catalog.suites if len(catalog.held(suite))]
        if not with_runs:
            raise InputError("no suite has runs to publish; `mlgcp run quick` makes some")
        chosen = list(dict.fromkeys(one_of("suite", suite, with_runs) for suite in suites)) or with_runs
        instances = {digest for suite in chosen for digest in runs_of(catalog, suite).instance}
        clashes = [text for digest, text in contradictions(catalog.path).items() if digest in instances]
        return cls(replace(catalog, contradictions=clashes), chosen, graphs)

    def files(self, on_progress: OnProgress) -> Iterator[tuple[str, bytes]]:
        """Yields each file's path within the site, and its content."""
        for path, text in assets().items():
            yield path, text.encode()
        sites = [SuiteSite(self.catalog, suite) for suite in self.suites]
        jobs = [job for site in sites for job in site.jobs()]
        jobs.append(lambda: self._front_pages(sites))
        for done, job in enumerate(jobs):
            on_progress(done, len(jobs))
            for page in job():
                yield page.path, html_of(page).encode()
        for site in sites:
            yield from data_files(self.catalog, site, self.graphs).items()
        on_progress(len(jobs), len(jobs))

    @property
    def contents_text(self) -> str:
        """Sentences that say what the site gives away."""
        names = listing(self._runs.name.unique(), 3)
        text = (
            f"The site has {counted(len(self._runs), 'run')} of {listing(self.suites, 20)}. It shows the names of "
            f"{counted(self._runs.instance.nunique(), 'instance')} ({names}), of their methods, and the machines' "
            f"CPUs. Its bundles name the labels and vertices of each cut. {GRAPHS_SAID[self.graphs]}"
        )
        if self._views:
            text += f" These saved views are in it, with their notes: {listing(self._views, 20)}."
        return text

    @cached_property
    def _runs(self) -> pd.DataFrame:
        return pd.concat([runs_of(self.catalog, suite) for suite in self.suites]).drop_duplicates("id")

    @cached_property
    def _views(self) -> dict[str, tuple[Stored, Selection]]:
        """The saved views that show results of the published suites only."""
        found = {}
        for name, saved in saved_views(self.catalog.path).items():
            try:
                selection = select(self.catalog, from_link(saved["link"]))
            except InputError:
                continue  # The link was saved by a later release.
            view = selection.view
            has_other_instance = view.instance and view.instance not in set(self._runs.instance)
            spans_suites = view.suite == ALL_SUITES and selection.runs.id.isin(self._runs.id).all()
            is_published = view.suite in self.suites or spans_suites
            if view.page in _PAGES_OF_RESULTS and is_published and not has_other_instance:
                found[name] = (saved, selection)
        return found

    def _front_pages(self, sites: list[SuiteSite]) -> list[Page]:
        everything = replace(sites[0].default, runs=self._runs)
        written = Text(f"Published {now():%Y-%m-%d} with mlgcp. {GRAPHS_SAID[self.graphs]}", "small")
        pages = [
            self._index(sites, written),
            Page("methods.html", "Methods", blocks_html(methods(everything))),
            Page("provenance.html", "Provenance", blocks_html([provenance_table(self._runs), written])),
        ]
        pages += [data_page(self.catalog, site, self.graphs) for site in sites]
        return pages + [self._view_page(name) for name in self._views]

    def _index(self, sites: list[SuiteSite], written: Text) -> Page:
        rows = []
        for site in sites:
            runs = runs_of(self.catalog, site.suite)
            engines = by_engine(site.variants[site.opening])
            verdict = engine_verdict(engines[0]) if len(engines) == 1 else engines_verdict(engines)
            cells = [site.suite, runs.instance.nunique(), len(runs), verdict]
            rows.append(Row(cells, link={"url": f"{site.folder}/index.html"}))
        columns = [Column("Suite"), Column("Instances", plain_number), Column("Runs", plain_number), Column("Verdict")]
        blocks: list[Block] = [Text(PROBLEM), Table("Suites", columns, rows, "A suite is one experiment.")]
        if self._views:
            views = [Row([name, saved["note"]], {"url": view_file(name)}) for name, (saved, _) in self._views.items()]
            blocks.append(Table("Saved views", [Column("View"), Column("Note")], views))
        body = blocks_html([*blocks, written], lambda changes: changes["url"])
        return Page("index.html", "Results on the minimum labeling global cut problem", body)

    def _view_page(self, name: str) -> Page:
        saved, selection = self._views[name]
        blocks = page_blocks(selection, selection.view.page)
        if self.graphs != "all":
            # A drawing of a cut shows the graph.
            blocks = [block for block in blocks if not (isinstance(block, Chart) and block.shows_graph)]
        body = blocks_html([Text(saved["note"]), *blocks, filters_table(selection)])
        return Page(view_file(name), f"Saved view: {name}", body)
