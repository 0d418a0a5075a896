"""A view is all that decides what a page shows. A link is a view written as a URL."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from types import UnionType
from typing import Any, get_args, get_origin
from urllib.parse import parse_qs, urlencode, urlsplit

from mlgcp.graphs.errors import InputError

PAGES = ("overview", "paper", "tables", "compare", "instance", "experiments", "methods", "solve")
ALL_SUITES = "*"
ALL_CHARTS = "all"
ALL_GROUPS = "all"
HEAD_TO_HEAD = "pair"
VERSIONS = "versions"
"""These two charts take their series from `x` and `y`, which can name runs that the filters leave out."""
USUAL_ADDRESS = "http://127.0.0.1:8501/"
"""Where `mlgcp dashboard` serves by default."""


@dataclass(frozen=True)
class View:
    """Each field is a link's parameter, and links stay valid, so a field is never renamed. None is the default."""

    page: str = "overview"
    suite: str | None = None
    family: tuple[str, ...] = ()
    n: tuple[int, ...] = ()
    labels: tuple[int, ...] = ()
    density: tuple[float, ...] = ()
    method: tuple[str, ...] | None = None
    engine: tuple[str, ...] | None = None
    limit: float | None = None
    machine: tuple[str, ...] | None = None
    until: datetime | None = None
    """Runs that arrived later are hidden, so that a shared link keeps showing what its sender saw."""
    published: str | None = None
    x: str | None = None
    y: str | None = None
    metric: str | None = None
    instance: str | None = None
    cut: str | None = None
    group: str | None = None
    """The hash of any instance in the group that is listed, or `ALL_GROUPS`."""
    chart: str | None = None
    scope: str | None = None

    def changed(self, **changes: Any) -> "View":
        """Returns the view with these fields changed.

        Another suite has other sizes, methods, engines and machines, so choosing it resets them.
        """
        if changes.get("suite", self.suite) != self.suite:
            return replace(View(self.page, until=self.until, chart=self.chart), **changes)
        return replace(self, **changes)

    @property
    def default_scope(self) -> str:
        """Returns which instances are compared: "all", or those that are "shared" by every method."""
        if self.scope in ("all", "shared"):
            return self.scope
        # A link from before there was a choice has a time but no chart, and compared the instances that all ran.
        if self.until and not self.chart:
            return "shared"
        return "all"

    def parameters(self) -> dict[str, list[str]]:
        """Returns the link's query parameters: every field but the page that is not at its default."""
        written = {}
        for field in fields(self)[1:]:
            value = getattr(self, field.name)
            if value == field.default:
                continue
            items = value if isinstance(value, tuple) else (value,)
            # An empty choice is written as a blank, since leaving it out would mean the default.
            written[field.name] = [_text(item) for item in items] if items else [""]
        return written

    @property
    def link(self) -> str:
        """Returns the view's URL, relative to the dashboard's address."""
        path = "" if self.page == PAGES[0] else self.page
        query = urlencode(self.parameters(), doseq=True)
        return f"{path}?{query}"


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def _number(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


_READERS: dict[type, Callable[[str], Any]] = {str: str, int: int, float: _number, datetime: _moment}


def from_parameters(page: str, parameters: Mapping[str, Sequence[str]]) -> tuple[View, list[str]]:
    """Returns the view that a link's parameters describe, and `name=value` for each that could not be read."""
    values: dict[str, Any] = {}
    problems = []
    for name, texts in parameters.items():
        try:
            values[name] = _read_parameter(name, texts)
        except ValueError:
            problems.append(f"{name}={', '.join(texts)}")
    return View(page, **values), problems


def _read_parameter(name: str, texts: Sequence[str]) -> Any:
    """Returns a value of the field's type. Raises ValueError if the name or a text is not understood."""
    kind: Any = {field.name: field.type for field in fields(View)[1:]}.get(name)
    if kind is None:
        raise ValueError(name)
    if isinstance(kind, UnionType):
        kind, _ = get_args(kind)  # The second is None.
    is_several = get_origin(kind) is tuple
    read = _READERS[get_args(kind)[0] if is_several else kind]
    distinct = tuple(dict.fromkeys(read(text) for text in texts if text))
    if is_several:
        return distinct
    return distinct[0] if distinct else None


def from_link(link: str) -> View:
    parts = urlsplit(link)
    page = parts.path.rstrip("/").rpartition("/")[2]
    if page not in PAGES:
        page = PAGES[0]
    view, problems = from_parameters(page, parse_qs(parts.query, keep_blank_values=True))
    if problems:
        raise InputError(f"The link's {problems[0]} was not understood")
    return view
