"""What goes into a site: the chosen suites' runs, and the saved views of them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from mlgcp.analysis.pairs.chosen_pair import runs_beside
from mlgcp.analysis.runs.catalog import Catalog, read_catalog
from mlgcp.analysis.runs.machines import machine_titles
from mlgcp.analysis.views.contradictions import contradictions
from mlgcp.analysis.views.defaults import default_suite
from mlgcp.analysis.views.selection import Selection, select
from mlgcp.analysis.views.view import ALL_SUITES, from_link
from mlgcp.dashboard.content.pages.registry import shown_on
from mlgcp.dashboard.site.build import OnProgress, SavedView, SiteFiles
from mlgcp.dashboard.site.downloads import GRAPHS_SAID
from mlgcp.dashboard.site.suite import SuiteSite
from mlgcp.db.bundle import Graphs
from mlgcp.db.excerpt import write_public_excerpt
from mlgcp.db.free_text import without_folders
from mlgcp.db.views import saved_views
from mlgcp.graphs.errors import InputError, one_of
from mlgcp.text import counted, listing

_PAGES_OF_RESULTS = ("overview", "paper", "tables", "compare", "instance")


@dataclass(frozen=True)
class Site:
    catalog: Catalog
    suites: list[str]
    """The main one comes first."""
    graphs: Graphs
    owner: str
    included: Collection[str]
    """The owners, `imported` or `recorded`, whose runs stand beside those that the dashboard shows by default."""

    @classmethod
    def of(
        cls, catalog: Catalog, suites: Sequence[str], graphs: Graphs, owner: str = "", included: Collection[str] = ()
    ) -> "Site":
        """Returns the site of the named suites, or else of all, beginning with the one that the dashboard opens on."""
        with_runs = [suite for suite in catalog.suites if len(catalog.held(suite))]
        if not with_runs:
            raise InputError("no suite has runs to publish; try `mlgcp run quick` first")
        main = default_suite(catalog)
        with_runs.sort(key=lambda suite: suite != main)
        chosen = list(dict.fromkeys(one_of("suite", suite, with_runs) for suite in suites)) or with_runs
        return cls(catalog, chosen, graphs, owner, included)

    def files(self, on_progress: OnProgress) -> Iterator[tuple[str, bytes]]:
        """Yields each file's path within the site, and its content.

        The files are made from a copy of the database that has only what is published, so no page can show more.
        """
        views = [SavedView(name, without_folders(note), shown.view) for name, (note, shown) in self._views.items()]
        with TemporaryDirectory() as folder:
            excerpt = Path(folder, "site.duckdb")
            write_public_excerpt(self.catalog.path, excerpt, self.suites, self._excerpt_ids(), self.graphs)
            catalog = read_catalog(excerpt)
            catalog = replace(catalog, disputed_elsewhere=self._disputed_elsewhere(catalog))
            yield from SiteFiles(catalog, self.suites, views, self.graphs, self.owner, self.included).each(on_progress)

    def _disputed_elsewhere(self, published: Catalog) -> tuple[str, ...]:
        """Returns the instances whose contradiction involves a run that the site must not name."""
        in_database = contradictions(self.catalog, shown=self._runs.index)
        on_site = contradictions(published, shown=published.runs.index)
        return tuple({one.instance for one in in_database} - {one.instance for one in on_site})

    @property
    def contents_text(self) -> str:
        """Sentences that say what the site gives away."""
        names = listing(self._runs.name.unique(), 3)
        families = listing(self._runs.family.unique())
        text = (
            f"The site has {counted(len(self._runs), 'run')} of {listing(self.suites, 20)}. It shows the names of "
            f"{counted(self._runs.instance.nunique(), 'instance')} ({names}), their families ({families}), the "
            "suites' descriptions, the methods with their options, parameters and custom metrics, and the machines' "
            "CPUs. Its bundles name the labels and vertices of each cut. Paths, logs, code and error messages are "
            f"left out. {GRAPHS_SAID[self.graphs]}"
        )
        if self._views:
            text += f" These saved views are in it, with their notes: {listing(self._views, 20)}."
        if shortened := [name for name, (note, _) in self._views.items() if without_folders(note) != note]:
            text += f" A local path was shortened in the notes of: {listing(shortened, 20)}."
        held = pd.concat([self.catalog.runs_of(suite) for suite in self.suites]).drop_duplicates("id")
        left_out = held[~held.id.isin({*self._runs.id, *self._in_views})]
        if len(left_out):
            text += (
                f" It leaves out {counted(len(left_out), 'run')} that its pages would not show, from "
                f"{listing(machine_titles(left_out).values(), 3)}. To publish them, save a view that shows them."
            )
        return text

    @cached_property
    def shown(self) -> dict[str, pd.DataFrame]:
        """By suite, the runs that its pages show."""
        return {suite: SuiteSite(self.catalog, suite, self.included).runs for suite in self.suites}

    @cached_property
    def _runs(self) -> pd.DataFrame:
        return pd.concat(self.shown.values()).drop_duplicates("id")

    @cached_property
    def _in_views(self) -> set[str]:
        """The ids of the saved views' runs, which may be of other machines or versions than a suite's pages show."""
        run_ids: set[str] = set()
        for _, selection in self._views.values():
            run_ids.update(selection.runs.id, runs_beside(selection).id)
        return run_ids

    def _excerpt_ids(self) -> list[str]:
        """Returns the runs for the copy. A machine that is shown keeps all of its, so the pages choose it again."""
        run_ids = set(self._in_views)
        for suite, shown in self.shown.items():
            held = self.catalog.runs_of(suite)
            run_ids.update(held.id[held.machine.isin(shown.machine)])
        return sorted(run_ids)

    @cached_property
    def _views(self) -> dict[str, tuple[str, Selection]]:
        """By name, the note and the selection of each saved view that shows results of the published suites only."""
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
                found[name] = (saved["note"], shown_on(view.page, selection))
        return found
