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

from mlgcp.experiments import suite_limits
from mlgcp.experiments.sources import BACKSLASHES, Files, Source, source_from_table
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.experiments.sweeps import methods_of
from mlgcp.experiments.toml_tables import from_table
from mlgcp.graphs.errors import InputError, one_of, unknown
from mlgcp.graphs.formats.files import source as text_source
from mlgcp.solvers.engines import ENGINES
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.methods import METHODS, Variant, stored_names
from mlgcp.solvers.results.result import NO_LIMIT
from mlgcp.solvers.solve import check_seed, check_time_limit
from mlgcp.text import storable

BUILT_IN = Path(__file__).with_name("suites")
_ENGINE_CHOICES = ("auto", "all", *ENGINES)
_FOR_THE_WHOLE_SUITE = {"name", "description", "methods", "engines", "time_limit", "memory_gb", "seeds", "logs"}

Setting = dict[str, Parameter]
"""One set of an engine's parameters. An empty one stands for its defaults."""


@dataclass(frozen=True)
class Suite:
    """A suite holds the settings of one TOML file. Each field but `called` is a key of that file."""

    name: str
    instances: list[Source]
    methods: list[SuiteMethod]
    description: str = ""
    engines: list[str] = field(default_factory=lambda: ["auto"])
    time_limit: float | str = 60.0
    memory_gb: float | None = None
    seeds: list[int] = field(default_factory=lambda: [0])
    parameters: dict[str, Setting | list[Setting]] = field(default_factory=dict)
    """This maps an engine's name to its setting, or to several under each of which the methods run."""
    logs: bool = False
    """This says whether the engines' logs are kept with the runs."""
    typical_seconds: dict[str, float] = field(default_factory=dict)
    """This maps a number of vertices to the mean time of a run. It serves only to say how long the suite will take."""
    called: str = field(default="", metadata={"setting": False})
    """This is the name or path that `mlgcp run` is given to run the suite."""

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
            if not self.settings(engine):
                raise InputError(f"`parameters.{engine}` is an empty list; an empty table stands for the defaults")
        self._check_custom_names()
        for seed in self.seeds:
            check_seed(seed)
        if self.memory_gb is not None and not self.memory_gb > 0:
            raise InputError("`memory_gb` must be above 0")

    def _check_custom_names(self) -> None:
        """Refuses two of the custom methods whose names are the same apart from case."""
        counts = Counter(method.variant.name.lower() for method in self.methods if method.variant.custom)
        if not counts:
            return
        [(name, count)] = counts.most_common(1)
        if count > 1:
            raise InputError(f"two methods are named {name}; give each its own name")

    def settings(self, engine: str) -> list[Setting]:
        return _as_list(self.parameters.get(engine, {}))

    @cached_property
    def seconds(self) -> float:
        """Returns the time limit as a number, which is `NO_LIMIT` if the suite has none."""
        if isinstance(self.time_limit, str) or self.time_limit == math.inf:
            return NO_LIMIT
        return self.time_limit

    @cached_property
    def named_engines(self) -> list[str]:
        """Returns the engines that the suite asks for by name, or by `all`."""
        return list(ENGINES) if "all" in self.engines else self.engines

    @cached_property
    def method_names(self) -> set[str]:
        return {method.variant.name for method in self.methods}

    @cached_property
    def spec(self) -> str:
        """Returns a hash of the settings, which changes with any edit that can drop a run."""
        methods = [(method.variant.name, method.max_vertices) for method in self.methods]
        link_ids = [source.link_id for source in self.instances if isinstance(source, Files) and source.link_id]
        said = repr([self.instances, methods, self.engines, self.seeds, self.parameters, *link_ids])
        return hashlib.sha256(said.encode()).hexdigest()[:16]

    def overridden(self, methods: Sequence[str], engine: str | None, time_limit: float | None) -> "Suite":
        """Returns the suite with the command line's choices. A method that the suite has keeps its size limit."""
        return replace(
            self,
            methods=self._named_methods(methods) if methods else self.methods,
            engines=self.engines if engine is None else [engine],
            time_limit=self.time_limit if time_limit is None else time_limit,
        )

    def _named_methods(self, typed: Sequence[str]) -> list[SuiteMethod]:
        """Returns the methods that were typed after `--methods`, with the suite's own entry where it has one."""
        listed = {method.variant.name: method for method in self.methods}
        custom_names = [name for name, method in listed.items() if method.variant.custom]
        known = list(dict.fromkeys([*METHODS, *custom_names]))
        asks_for_all = list(typed) == ["all"]
        names = known if asks_for_all else stored_names(typed, ["auto", *known])
        methods = []
        for name in names:
            if name in listed:
                methods.append(listed[name])
            else:
                methods.append(SuiteMethod(Variant.parse(name)))
        return methods


def load_suite(name: str) -> tuple[Suite, Path]:
    """Reads a built-in suite or a TOML file. Returns the suite, and the folder that its relative paths start from."""
    built_in = built_in_suites()
    path = built_in.get(name, Path(name).expanduser())
    if not path.is_file() and path.suffix != ".toml":
        raise unknown("suite", name, [*built_in, "or name a TOML file"])
    try:
        text, notes = text_source.decode(text_source.load(path))
        for note in notes:
            logging.getLogger("mlgcp").warning("%s: %s.", name, note)
        table = {"name": storable(path.stem)} | _parse_toml(text)
        suite = suite_from_table(table, path.parent)
        called = name if name in built_in else storable(str(path.resolve()))
        return replace(suite, called=called), path.parent
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _parse_toml(text: str) -> dict[str, Any]:
    suite_limits.check_text(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if "\\" in _faulty_line(text, error):
            raise InputError(f"{error}. {BACKSLASHES}") from None
        raise InputError(str(error)) from None
    except RecursionError:
        raise suite_limits.too_deep() from None
    except ValueError:
        raise InputError("a number has far too many digits") from None


def _faulty_line(text: str, error: tomllib.TOMLDecodeError) -> str:
    """Returns the line of the text that the error names, or an empty text if it names none."""
    named = re.search(r"line (\d+)", str(error))
    if not named:
        return ""
    return text.split("\n")[int(named[1]) - 1]


def suite_from_table(table: dict[str, Any], folder: Path) -> Suite:
    suite_limits.check_depth(table)
    _refuse_misplaced_keys(table)
    if "instances" in table:
        sources = []
        for entry in _as_list(table["instances"]):
            sources += _sources(entry)
        table["instances"] = sources
    if "methods" in table:
        methods = []
        for entry in _as_list(table["methods"]):
            methods += methods_of(entry, folder)
            suite_limits.check_count("methods", len(methods))
        table["methods"] = methods
    if isinstance(table.get("parameters"), dict):
        table["parameters"] = {engine: _flattened(values) for engine, values in table["parameters"].items()}
    return from_table(Suite, table)


def _refuse_misplaced_keys(table: dict[str, Any]) -> None:
    """Refuses a key of the whole suite that stands below a heading, where TOML makes it part of that section."""
    sections = list(_as_list(table.get("instances")))
    if isinstance(table.get("parameters"), dict):
        for settings in table["parameters"].values():
            sections += _as_list(settings)
    for section in sections:
        if not isinstance(section, dict):
            continue
        for key in section:
            if key in _FOR_THE_WHOLE_SUITE:
                raise InputError(f"`{key}` is for the whole suite: move it up, above the first line that starts with [")


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _sources(entry: Any) -> list[Source]:
    """Returns the sources for one entry of `instances`. An entry that names a built-in suite can have several."""
    if not (isinstance(entry, dict) and "suite" in entry):
        return [source_from_table(entry)]
    if len(entry) > 1:
        raise InputError("`suite` stands for all the instances of a built-in suite, and takes no other key")
    name = one_of("built-in suite", str(entry["suite"]), built_in_suites())
    suite, _ = load_suite(name)
    return suite.instances


def built_in_suites() -> dict[str, Path]:
    """Returns the file of each built-in suite, by name."""
    return {path.stem: path for path in sorted(BUILT_IN.glob("*.toml"))}


def _flattened(value: Any) -> Any:
    """Returns nested tables as one table with dotted names.

    TOML reads `mip.strategy.probe = 3` as nested tables, where CPLEX means one name.
    """
    if isinstance(value, list):
        return [_flattened(setting) for setting in value]
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for name, inner in value.items():
        if isinstance(inner, dict):
            for key, leaf in _flattened(inner).items():
                flat[f"{name}.{key}"] = leaf
        else:
            flat[name] = inner
    return flat
