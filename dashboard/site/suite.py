"""One suite's pages: a set for each choice of methods and engine, and a page for each group."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from html import escape
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.forms import facts_of, form_of, in_form
from mlgcp.analysis.results import Group, engines_in
from mlgcp.analysis.selection import Selection, select
from mlgcp.analysis.view import View
from mlgcp.dashboard.content.blocks import Changes, Choice, Text, flattened
from mlgcp.dashboard.content.instance import bounds_of_each
from mlgcp.dashboard.content.listing import group_title, instance_list
from mlgcp.dashboard.content.notices import conditions, warnings
from mlgcp.dashboard.content.pages import page_blocks
from mlgcp.dashboard.output.document import blocks_html, switch_html
from mlgcp.dashboard.site.addresses import group_file, page_file, suite_folder
from mlgcp.dashboard.site.layout import Page
from mlgcp.db.queries import traces

Step = Callable[[], list[Page]]
"""A step of the progress bar, which makes some pages."""

ALL = "all"
DATA_FILE = "data.html"

_METHOD_TITLES = {"tuned": "Tuned", "published": "As published", ALL: "All methods"}
_MOST_BOUND_CHARTS = 50
_LEADS_ELSEWHERE = {"suite", "method", "engine", "limit", "until", "machine"}
"""A site has no page for a click that changes one of these."""


class Switches(NamedTuple):
    """The two choices that a reader can switch between."""

    methods: str
    engine: str


class SuiteSite:
    def __init__(self, catalog: Catalog, suite: str) -> None:
        self.suite = suite
        self.folder = suite_folder(suite)
        self.default = select(catalog, View(suite=suite))
        self._catalog = catalog

    @cached_property
    def variants(self) -> dict[Switches, Selection]:
        """The selection for each choice that has runs. Each is what the dashboard shows under that choice."""
        found = {}
        for methods, chosen in self._method_choices().items():
            everything = select(self._catalog, View(suite=self.suite, method=chosen, engine=()))
            if everything.runs.empty:
                continue
            found[Switches(methods, ALL)] = everything
            engines = engines_in(everything.runs)
            if len(engines) > 1:
                for engine in engines:
                    view = View(suite=self.suite, method=chosen, engine=(engine,))
                    found[Switches(methods, engine)] = select(self._catalog, view)
        return found

    def _method_choices(self) -> dict[str, tuple[str, ...]]:
        present = tuple(self.default.filters.options["method"])
        own = [method for method in present if facts_of(method).is_own]
        choices = {}
        for form in ("tuned", "published"):
            chosen = in_form(own, form, present)
            if form_of(chosen):
                choices[form] = chosen
        if not any(set(chosen) == set(present) for chosen in choices.values()):
            choices[ALL] = present
        return choices

    @cached_property
    def opening(self) -> Switches:
        """The variant that the dashboard opens on."""
        shown = set(self.default.runs.id)
        return next(
            (one for one in self.variants if set(self.variants[one].runs.id) == shown), next(iter(self.variants))
        )

    def jobs(self) -> Iterator[Step]:
        for variant, selection in self.variants.items():
            yield partial(self._result_pages, variant)
            if variant.engine == ALL:
                for _, peers in selection.runs.groupby(list(Group._fields)):
                    yield partial(self._group_page, variant, peers)

    def _result_pages(self, variant: Switches) -> list[Page]:
        selection = self.variants[variant]
        pages = []
        for name, (title, page, options) in self._page_options(variant).items():
            blocks = page_blocks(selection.showing(**options), page)
            body = blocks_html(blocks, partial(self._url, variant))
            title = f"{title}: {self._title(variant)}"
            pages.append(Page(self._path(variant, name), title, body, self.navigation(variant, name)))
        if variant == self.opening:
            overview = pages[0]
            pages.append(overview._replace(path=f"{self.folder}/index.html", title=f"Suite {self.suite}"))
        return pages

    def _page_options(self, variant: Switches) -> dict[str, tuple[str, str, dict[str, str]]]:
        """Returns, by the name of each page, its title, the dashboard's page, and the fields of the view to set."""
        pages: dict[str, tuple[str, str, dict[str, str]]] = {
            "overview": ("Overview", "overview", {}),
            "tables": ("Tables", "tables", {}),
        }
        for chart, title in self._charts[variant].items():
            pages[chart] = (title, "compare", {"chart": chart})
        if "size" in pages:
            pages["size-nodes"] = ("Nodes against size", "compare", {"chart": "size", "metric": "nodes"})
            pages["size-cuts"] = ("Rows added against size", "compare", {"chart": "size", "metric": "cuts"})
        pages["instances"] = ("Instances", "instance", {})
        return pages

    @cached_property
    def _charts(self) -> dict[Switches, dict[str, str]]:
        """By variant, the Compare page's charts with their titles."""
        found = {}
        for variant, selection in self.variants.items():
            blocks = flattened(page_blocks(selection, "compare"))
            tabs = [block for block in blocks if isinstance(block, Choice) and block.name == "chart"]
            found[variant] = dict(tabs[0].options) if tabs else {}
        return found

    def _group_page(self, variant: Switches, peers: pd.DataFrame) -> list[Page]:
        selection = self.variants[variant]
        linker = partial(self._url, variant)
        table = instance_list(selection, peers, "The instances", most=None)
        body = blocks_html([*warnings(selection), table, Text(conditions(selection), "small")], linker)
        body += self._bounds_html(variant, peers)
        file = group_file(variant.methods, peers.iloc[0])
        title = f"{group_title(peers)}: {self._title(variant)}"
        return [Page(f"{self.folder}/{file}", title, body, self.navigation(variant, "group", peers.instance.iloc[0]))]

    def _bounds_html(self, variant: Switches, peers: pd.DataFrame) -> str:
        """Returns each instance's bounds over time, under an anchor that its row leads to."""
        if variant.methods == ALL and len({other.methods for other in self.variants}) > 1:
            # Drawing every run a second time would double the size of the site.
            return blocks_html([Text("For the bounds over time, choose one form under Methods, above.", "small")])
        drawn = peers[peers.instance.isin(peers.instance.unique()[:_MOST_BOUND_CHARTS])]
        html = ""
        for digest, charts in bounds_of_each(self.variants[variant], drawn, self._traces).items():
            html += f'<div id="{escape(digest)}">{blocks_html(charts)}</div>'
        if len(drawn) < len(peers):
            text = f"Only the first {_MOST_BOUND_CHARTS} instances have their bounds drawn."
            html += blocks_html([Text(text, "small")])
        return html

    @cached_property
    def _traces(self) -> dict[str, dict]:
        ids = {run for selection in self.variants.values() for run in selection.runs.id}
        return traces(self._catalog.path, list(ids))

    @cached_property
    def _group_files(self) -> dict[str, dict[str, str]]:
        """By the choice of methods, the page of each instance's group."""
        return {
            variant.methods: {run.instance: group_file(variant.methods, run) for run in selection.runs.itertuples()}
            for variant, selection in self.variants.items()
            if variant.engine == ALL
        }

    def _title(self, variant: Switches) -> str:
        title = f"suite {self.suite}, {_METHOD_TITLES[variant.methods].lower()}"
        return title if variant.engine == ALL else f"{title}, on {variant.engine.upper()}"

    def _path(self, variant: Switches, name: str) -> str:
        return f"{self.folder}/{page_file(*variant, name)}"

    def _url(self, variant: Switches, changes: Changes) -> str | None:
        """Returns where a click leads, relative to the suite's folder."""
        if _LEADS_ELSEWHERE.intersection(changes):
            return None
        if digest := changes.get("instance") or changes.get("group"):
            file = self._group_files[variant.methods].get(digest)
            return f"{file}#{digest}" if file and changes.get("instance") else file
        if changes.get("page") == "instance":
            return page_file(*variant, "instances")
        if "metric" in changes:
            return page_file(*variant, "size" if changes["metric"] == "time" else f"size-{changes['metric']}")
        if changes.get("chart") in self._charts[variant]:
            return page_file(*variant, changes["chart"])
        return None

    def navigation(self, variant: Switches, name: str, instance: str = "") -> list[str]:
        """Returns the rows of links for the page `name`: the suite's pages, and the switches between variants."""
        charts = self._charts[variant]
        pages = {"Overview": "overview", "Tables": "tables"}
        if charts:
            pages["Compare"] = next(iter(charts))
        pages["Instances"] = "instances"
        links = [(title, page_file(*variant, page)) for title, page in pages.items()]
        current = {"overview": "Overview", "tables": "Tables", "data": "Data"}.get(name, "Compare")
        if name in ("instances", "group"):
            current = "Instances"
        rows = [switch_html(f"Suite {self.suite}", [*links, ("Data", DATA_FILE)], current)]
        if name == "data":
            return rows
        switches = [self._methods_switch(variant, name, instance)]
        if name != "group":
            switches.append(self._engine_switch(variant, name))
        return [*rows, f'<div class="switches">{"".join(switches)}</div>']

    def _methods_switch(self, variant: Switches, name: str, instance: str) -> str:
        options = []
        for methods, title in _METHOD_TITLES.items():
            if Switches(methods, ALL) not in self.variants:
                continue
            other = Switches(methods, variant.engine)
            if other not in self.variants:
                other = Switches(methods, ALL)
            options.append((title, self._group_files[methods].get(instance) or self._same_page(other, name)))
        return switch_html("Methods", options, _METHOD_TITLES[variant.methods]) if len(options) > 1 else ""

    def _engine_switch(self, variant: Switches, name: str) -> str:
        engines = [other for other in self.variants if other.methods == variant.methods]
        titles = {other: "Side by side" if other.engine == ALL else other.engine.upper() for other in engines}
        options = [(title, self._same_page(other, name)) for other, title in titles.items()]
        return switch_html("Engine", options, titles[variant]) if len(options) > 1 else ""

    def _same_page(self, variant: Switches, name: str) -> str:
        """Returns the page of this name in another variant, or that variant's Overview if it has none."""
        return page_file(*variant, name if name in self._page_options(variant) else "overview")
