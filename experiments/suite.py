"""A suite: which methods to run on which instances. Read from TOML, and checked before anything runs."""

import hashlib
import logging
import math
import re
import tomllib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mlgcp.experiments.sources import BACKSLASHES, Source, source_from_table
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.experiments.toml_tables import from_table
from mlgcp.graphs.errors import InputError, one_of, unknown
from mlgcp.graphs.formats import source as text_source
from mlgcp.solvers.engines import ENGINES
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.methods import METHODS, Variant, stored_name
from mlgcp.solvers.results.result import NO_LIMIT
from mlgcp.solvers.solve import check_seed, check_time_limit

BUILT_IN = Path(__file__).with_name("suites")
_ENGINE_CHOICES = ("auto", "all", *ENGINES)
_FOR_THE_WHOLE_SUITE = {"name", "description", "methods", "engines", "time_limit", "memory_gb", "seeds"}


@dataclass(frozen=True)
class Suite:
    name: str
    instances: list[Source]
    methods: list[SuiteMethod]
    description: str = ""
    engines: list[str] = field(default_factory=lambda: ["auto"])
    time_limit: float | str = 60.0
    memory_gb: float | None = None
    seeds: list[int] = field(default_factory=lambda: [0])
    parameters: dict[str, dict[str, Parameter]] = field(default_factory=dict)
    """By engine."""
    typical_seconds: dict[str, float] = field(default_factory=dict)
    """By number of vertices, the mean time of a run. It serves only to say how long the suite will take."""
    called: str = field(default="", metadata={"setting": False})
    """What `mlgcp run` is given to run it."""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("`name` is empty")
        if isinstance(self.time_limit, str) and self.time_limit.lower() != "none":
            raise InputError(
                f'`time_limit` must be a number of seconds, without quotes, or "none"; not {self.time_limit!r}'
            )
        check_time_limit(self.seconds)
        for engine in self.engines:
            if engine not in _ENGINE_CHOICES:
                raise unknown("engine", engine, _ENGINE_CHOICES)
        for engine in self.parameters:
            if engine not in ENGINES:
                raise unknown("engine under `parameters`", engine, ENGINES)
        for name, count in Counter(e.variant.name.lower() for e in self.methods if e.variant.own).most_common(1):
            if count > 1:
                raise InputError(f"two methods are named {name}; give each its own name")
        for seed in self.seeds:
            check_seed(seed)
        if self.memory_gb is not None and not self.memory_gb > 0:
            raise InputError("`memory_gb` must be above 0")

    @cached_property
    def seconds(self) -> float:
        return NO_LIMIT if isinstance(self.time_limit, str) or self.time_limit == math.inf else self.time_limit

    @cached_property
    def named_engines(self) -> list[str]:
        """The engines that the suite asks for by name, or by `all`."""
        return list(ENGINES) if "all" in self.engines else self.engines

    @cached_property
    def method_names(self) -> set[str]:
        return {method.variant.name for method in self.methods}

    @cached_property
    def spec(self) -> str:
        """Changes with any edit that can drop a run."""
        methods = [(method.variant.name, method.max_vertices) for method in self.methods]
        said = repr([self.instances, methods, self.engines, self.seeds, self.parameters])
        return hashlib.sha256(said.encode()).hexdigest()[:16]

    def overridden(self, methods: Sequence[str], engine: str | None, time_limit: float | None) -> "Suite":
        """With the command line's choices. A method that the suite has keeps its size limit."""
        return replace(
            self,
            methods=self._named_methods(methods) or self.methods,
            engines=self.engines if engine is None else [engine],
            time_limit=self.time_limit if time_limit is None else time_limit,
        )

    def _named_methods(self, names: Sequence[str]) -> list[SuiteMethod]:
        listed = {method.variant.name: method for method in self.methods}
        known = [*METHODS, *(name for name, method in listed.items() if method.variant.own)]
        names = known if list(names) == ["all"] else [stored_name(name, ["auto", *known]) for name in names]
        return [listed.get(name) or SuiteMethod(Variant.parse(name)) for name in names]


def load_suite(name: str) -> tuple[Suite, Path]:
    """A built-in suite or a TOML file, and the folder that its relative paths start from."""
    built_in = _built_in()
    path = built_in.get(name, Path(name).expanduser())
    if not path.is_file() and path.suffix != ".toml":
        raise unknown("suite", name, [*built_in, "or name a TOML file"])
    try:
        text, notes = text_source.decode(text_source.load(path))
        for note in notes:
            logging.getLogger("mlgcp").warning("%s: %s.", name, note)
        suite = _suite({"name": path.stem} | _parsed(text), path.parent)
        return replace(suite, called=name if name in built_in else str(path.resolve())), path.parent
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        has_backslash = line and "\\" in text.split("\n")[int(line[1]) - 1]
        raise InputError(f"{error}. {BACKSLASHES}" if has_backslash else str(error)) from None


def _suite(table: dict[str, Any], folder: Path) -> Suite:
    below = [table.get("instances"), *(table["instances"] if isinstance(table.get("instances"), list) else [])]
    below += table["parameters"].values() if isinstance(table.get("parameters"), dict) else []
    for key in (key for inner in below if isinstance(inner, dict) for key in inner if key in _FOR_THE_WHOLE_SUITE):
        raise InputError(f"`{key}` is for the whole suite: move it up, above the first line that starts with [")
    for key, read in (("instances", _sources), ("methods", lambda entry: [SuiteMethod.from_setting(entry, folder)])):
        if key in table:
            entries = table[key] if isinstance(table[key], list) else [table[key]]
            table[key] = [item for entry in entries for item in read(entry)]
    if isinstance(table.get("parameters"), dict):
        table["parameters"] = {engine: _flattened(values) for engine, values in table["parameters"].items()}
    return from_table(Suite, table)


def _sources(entry: Any) -> list[Source]:
    if not (isinstance(entry, dict) and "suite" in entry):
        return [source_from_table(entry)]
    if len(entry) > 1:
        raise InputError("`suite` stands for all the instances of a built-in suite, and takes no other key")
    return load_suite(one_of("built-in suite", str(entry["suite"]), _built_in()))[0].instances


def _built_in() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUILT_IN.glob("*.toml"))}


def _flattened(value: Any) -> Any:
    """TOML reads `mip.strategy.probe = 3` as nested tables, where CPLEX means one name."""
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for name, inner in value.items():
        inner = _flattened(inner)
        flat |= {f"{name}.{key}": v for key, v in inner.items()} if isinstance(inner, dict) else {name: inner}
    return flat
