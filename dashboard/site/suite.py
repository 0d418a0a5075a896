"""One suite's pages: a set for each choice of methods and engine, and a page for each group."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from html import escape
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.forms import FORMS, facts_of, form_of, in_form
from mlgcp.analysis.runs.machines import default_machines
from mlgcp.analysis.summaries.metric_values import custom_metrics
from mlgcp.analysis.summaries.results import Group, engines_among, first_instances
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection, select
from mlgcp.analysis.views.view import ALL_CHARTS, View
from mlgcp.dashboard.content.blocks import Block, Changes, Text, has_chart
from mlgcp.dashboard.content.charts.instance_charts import bounds_of_each
from mlgcp.dashboard.content.charts.registry import routine_tabs
from mlgcp.dashboard.content.notes.conditions import conditions, export_conditions
from mlgcp.dashboard.content.notes.notices import warnings
from mlgcp.dashboard.content.tables.listing import LISTED, group_title, instance_list
from mlgcp.dashboard.content.tables.metric_choice import metric_title
from mlgcp.dashboard.output.document import blocks_html, switch_html
from mlgcp.dashboard.site.addresses import group_file, page_file, slug, suite_folder
from mlgcp.dashboard.site.layout import Page, results_blocks
from mlgcp.dashboard.site.shared_styles import SharedStyles
from mlgcp.db.queries import traces
from mlgcp.solvers.results.metrics import TIME

Step = Callable[[], list[Page]]
"""A step of the progress bar, which makes some pages."""

ALL = "all"
DATA_FILE = "data.html"

_PAPER_FILE = "paper.html"
_MOST_BOUND_CHARTS = 50
_SIZE_METRICS = [TIME, "nodes", "cuts"]
_MOST_CUSTOM_METRICS = 12
"""Against size has a page for the three metrics above, and for so many of the custom methods' own."""
_LEADS_ELSEWHERE = {*FILTERS, "until", "x", "y"}
"""A site has no page for a click that changes one of these."""


class SitePart(NamedTuple):
    """The pages under one choice of methods and of engine. A reader can switch between parts."""

    methods: str
    engine: str


class SuiteSite:
    def __init__(self, catalog: Catalog, suite: str, included: Collection[str]) -> None:
        """`included` names the owners whose runs stand beside those that the dashboard shows by default."""
        self.suite = suite
        self.folder = suite_folder(suite)
        self._catalog = catalog
        self._included = included
        self.default = self._select(None, None)
        self._by_engine = cache(self._select_by_engine)

    @cached_property
    def selections(self) -> dict[SitePart, Selection]:
        """The selection for each choice that has runs. Each is what the dashboard shows under that choice."""
        found = {}
        for methods, chosen in self._method_choices.items():
            for engine, selection in self._by_engine(chosen).items():
                found[SitePart(methods, engine)] = selection
        return found

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The suite's runs that some page shows. Others are from another machine, or of an earlier version."""
        held = self._catalog.runs_of(self.suite)
        shown = pd.concat([selection.filters.matching.id for selection in self.selections.values()])
        return held[held.id.isin(shown)]

    def _select(self, methods: tuple[str, ...] | None, engines: tuple[str, ...] | None) -> Selection:
        view = View(suite=self.suite, method=methods, engine=engines)
        usual = select(self._catalog, view)
        held = usual.filters.in_suite
        machines = set(usual.view.machine or ())
        for owner in self._included:
            machines.update(default_machines(held[held.owner == owner], methods or ()) or ())
        if machines == set(usual.view.machine or ()):
            return usual
        return select(self._catalog, replace(view, machine=tuple(sorted(machines))))

    def _select_by_engine(self, methods: tuple[str, ...]) -> dict[str, Selection]:
        """Returns the methods' runs on all engines, and on each if there are several."""
        everything = self._select(methods, ())
        if everything.runs.empty:
            return {}
        found = {ALL: everything}
        engines = engines_among(everything.runs.engine.unique())
        if len(engines) > 1:
            for engine in engines:
                found[engine] = self._select(methods, (engine,))
        return found

    @cached_property
    def _method_choices(self) -> dict[str, tuple[str, ...]]:
        """By the word that begins their addresses, the methods that a reader can choose."""
        present = tuple(self.default.filters.options["method"])
        own = [method for method in present if facts_of(method).is_custom]
        published = in_form(own, "published", present)
        untuned = in_form(own, "untuned", present)
        # In released sites these addresses show all untuned forms. Those stay wherever an address would be lost.
        if published != untuned and not self._pages_about(untuned) <= self._pages_about(published):
            published = untuned
        by_form = {"tuned": in_form(own, "tuned", present), "published": published}
        choices = {form: chosen for form, chosen in by_form.items() if form_of(chosen)}
        if not any(set(chosen) == set(present) for chosen in choices.values()):
            choices[ALL] = present
        return choices

    def _pages_about(self, methods: tuple[str, ...]) -> set[str]:
        """Returns the names of the pages that these methods would get, apart from those that any methods get."""
        names = set()
        for engine, selection in self._by_engine(methods).items():
            names |= {page_file("", engine, page) for page in ["overview", *routine_tabs(selection)]}
            names |= {group_file("", group) for group in first_instances(selection.runs)}
        return names

    def _methods_title(self, methods: str) -> str:
        if methods == ALL:
            return "All methods"
        form = form_of(self._method_choices[methods])
        assert form
        return FORMS[form]

    @cached_property
    def opening(self) -> SitePart:
        """The part that the dashboard opens on."""
        shown = set(self.default.runs.id)
        return next(
            (one for one in self.selections if set(self.selections[one].runs.id) == shown), next(iter(self.selections))
        )

    def steps(self) -> Iterator[Step]:
        yield self._paper_page
        for part, selection in self.selections.items():
            yield partial(self._result_pages, part)
            if part.engine == ALL:
                for group, peers in selection.runs[["id", *LISTED, *Group._fields]].groupby(list(Group._fields)):
                    yield partial(self._group_page, part, Group(*group), peers)

    def _paper_page(self) -> list[Page]:
        part = SitePart("published", ALL)
        if part not in self.selections:
            part = self.opening
        blocks = results_blocks(self.selections[part], "paper")
        body = blocks_html(blocks, partial(self.url, part))
        navigation = self.navigation(self.opening, "paper")
        return [Page(f"{self.folder}/{_PAPER_FILE}", f"Paper: suite {self.suite}", body, navigation, has_chart(blocks))]

    def _result_pages(self, part: SitePart) -> list[Page]:
        selection = self.selections[part]
        pages = []
        for name, (title, page, options) in self._page_options(part).items():
            blocks = results_blocks(selection.showing(**options), page)
            body = blocks_html(blocks, partial(self.url, part, chart=options.get("chart")))
            title = f"{title}: {self._title(part)}"
            path = f"{self.folder}/{page_file(*part, name)}"
            pages.append(Page(path, title, body, self.navigation(part, name), has_chart(blocks)))
        if part == self.opening:
            overview = pages[0]
            pages.append(overview._replace(path=f"{self.folder}/index.html", title=f"Suite {self.suite}"))
        return pages

    def _page_options(self, part: SitePart) -> dict[str, tuple[str, str, dict[str, str]]]:
        """Returns, by the name of each page, its title, the dashboard's page, and the fields of the view to set."""
        pages: dict[str, tuple[str, str, dict[str, str]]] = {
            "overview": ("Overview", "overview", {}),
            "tables": ("Tables", "tables", {}),
        }
        for chart, title in self._charts[part].items():
            pages[chart] = (title, "compare", {"chart": chart})
        if "size" in pages:
            for metric in self._size_metrics[part]:
                fields = {"chart": "size", "metric": metric}
                pages.setdefault(_size_page(metric), (f"{metric_title(metric)} against size", "compare", fields))
        pages["instances"] = ("Instances", "instance", {"chart": ALL_CHARTS})
        return pages

    @cached_property
    def _size_metrics(self) -> dict[SitePart, list[str]]:
        metrics = {}
        for part, selection in self.selections.items():
            custom_series = [position for position, one in enumerate(selection.series) if one.facts.is_custom]
            custom = custom_metrics(self._catalog, selection.runs[selection.runs.series.isin(custom_series)])
            metrics[part] = _SIZE_METRICS + custom[:_MOST_CUSTOM_METRICS]
        return metrics

    @cached_property
    def _charts(self) -> dict[SitePart, dict[str, str]]:
        """By part, the Compare page's charts with their titles."""
        return {part: routine_tabs(selection) for part, selection in self.selections.items()}

    def _group_page(self, part: SitePart, group: Group, peers: pd.DataFrame) -> list[Page]:
        selection = self.selections[part]
        linker = partial(self.url, part)
        table = instance_list(selection, peers, "The instances")
        table = replace(table, conditions=f"{group_title(group)}. {export_conditions(selection)}")
        body = blocks_html([*warnings(selection), table, Text(conditions(selection), "small")], linker)
        bounds, remarks = self._bounds(part, peers)
        styles = SharedStyles()
        for digest, blocks in bounds.items():
            charts = [styles.taken_from(block) for block in blocks]
            body += f'<div id="{escape(digest)}">{blocks_html(charts)}</div>'  # The instance's row leads here.
        body += blocks_html(remarks) + styles.html()
        path = f"{self.folder}/{group_file(part.methods, group)}"
        title = f"{group_title(group)}: {self._title(part)}"
        navigation = self.navigation(part, "group", peers.instance.iloc[0])
        return [Page(path, title, body, navigation, has_chart=any(bounds.values()))]

    def _bounds(self, part: SitePart, peers: pd.DataFrame) -> tuple[dict[str, list[Block]], list[Block]]:
        """Returns each instance's bounds over time by its hash, and a remark if some are left out."""
        if part.methods == ALL and len({other.methods for other in self.selections}) > 1:
            # Drawing every run a second time would double the size of the site.
            return {}, [Text("For the bounds over time, choose one form under Methods, above.", "small")]
        instances = peers.instance.unique()
        remarks: list[Block] = []
        if len(instances) > _MOST_BOUND_CHARTS:
            peers = peers[peers.instance.isin(instances[:_MOST_BOUND_CHARTS])]
            remarks.append(Text(f"The bounds are drawn only for the first {_MOST_BOUND_CHARTS} instances.", "small"))
        return bounds_of_each(self.selections[part], peers, self._traces), remarks

    @cached_property
    def _traces(self) -> dict[str, dict]:
        ids = {run for selection in self.selections.values() for run in selection.runs.id}
        return traces(self._catalog.path, list(ids))

    @cached_property
    def _group_files(self) -> dict[str, dict[str, str]]:
        """By the choice of methods, the page of each instance's group."""
        files = {}
        for part, selection in self.selections.items():
            if part.engine == ALL:
                instances = selection.runs[["instance", *Group._fields]].drop_duplicates("instance")
                files[part.methods] = {run.instance: group_file(part.methods, run) for run in instances.itertuples()}
        return files

    def _title(self, part: SitePart) -> str:
        title = f"suite {self.suite}, {self._methods_title(part.methods).lower()}"
        return title if part.engine == ALL else f"{title}, on {part.engine.upper()}"

    def url(self, part: SitePart, changes: Changes, chart: str | None = None) -> str | None:
        """Returns where a click leads, relative to the suite's folder. `chart` is that of the page that is clicked."""
        if _LEADS_ELSEWHERE.intersection(changes):
            return None
        if digest := changes.get("instance") or changes.get("group"):
            file = self._group_files[part.methods].get(digest)
            return f"{file}#{digest}" if file and changes.get("instance") else file
        if changes.get("page") == "paper":
            return _PAPER_FILE
        if changes.get("page") == "methods":
            return "../../methods.html"
        if changes.get("page") == "instance":
            return page_file(*part, "instances")
        if "metric" in changes:
            has_page = chart == "size" and changes["metric"] in self._size_metrics[part]
            return page_file(*part, _size_page(changes["metric"])) if has_page else None
        if changes.get("chart") in self._charts[part]:
            return page_file(*part, changes["chart"])
        return None

    def navigation(self, part: SitePart, name: str, instance: str = "") -> list[str]:
        """Returns the rows of links for the page `name`: the suite's pages, and the switches between parts."""
        charts = list(self._charts[part])
        sections = {"overview": "Overview", "tables": "Tables"}
        if charts:
            sections[charts[0]] = "Compare"
        sections["instances"] = "Instances"
        links = {"../../index.html": "Home"} | {page_file(*part, page): title for page, title in sections.items()}
        links |= {_PAPER_FILE: "Paper", DATA_FILE: "Data"}
        if file := {"paper": _PAPER_FILE, "data": DATA_FILE}.get(name):
            return [switch_html("", links, file)]  # These pages are the same for every part.

        switches = self._methods_switch(part, name, instance)
        if name == "group":
            section = "instances"
        else:
            section = name if name in sections else charts[0]
            switches += self._engine_switch(part, name)
        pages = switch_html("", links, page_file(*part, section))
        return [pages, f'<div class="switches">{switches}</div>'] if switches else [pages]

    def _methods_switch(self, part: SitePart, name: str, instance: str) -> str:
        urls = {}
        for methods in self._method_choices:
            if SitePart(methods, ALL) not in self.selections:
                continue
            other = SitePart(methods, part.engine)
            if other not in self.selections:
                other = SitePart(methods, ALL)
            urls[methods] = self._group_files[methods].get(instance) or self._same_page(other, name)
        options = {url: self._methods_title(methods) for methods, url in urls.items()}
        return switch_html("Methods", options, urls[part.methods]) if len(options) > 1 else ""

    def _engine_switch(self, part: SitePart, name: str) -> str:
        options = {}
        for other in self.selections:
            if other.methods == part.methods:
                options[self._same_page(other, name)] = "Both engines" if other.engine == ALL else other.engine.upper()
        return switch_html("Engine", options, page_file(*part, name)) if len(options) > 1 else ""

    def _same_page(self, part: SitePart, name: str) -> str:
        """Returns the page of this name in another part, or that part's Overview if it has none."""
        return page_file(*part, name if name in self._page_options(part) else "overview")


def _size_page(metric: str) -> str:
    return "size" if metric == TIME else f"size-{slug(metric)}"
