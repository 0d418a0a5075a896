"""A suite: which methods to run on which instances. Read from TOML, and checked before anything runs."""

import logging
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from experiments.settings import from_table
from experiments.sources import Source, source_from_table
from graphs.errors import InputError, unknown
from graphs.formats import source as text_source
from solvers.engines import ENGINES
from solvers.engines.session import Parameter
from solvers.methods import METHODS, Variant
from solvers.solve import check_seed, check_time_limit

BUILT_IN = Path(__file__).with_name("suites")


@dataclass(frozen=True)
class Entrant:
    """A method in a suite."""

    variant: Variant
    max_vertices: int | None = None

    @classmethod
    def from_setting(cls, setting: str | dict[str, Any]) -> "Entrant":
        if isinstance(setting, str):
            return cls(Variant.parse(setting))
        if not isinstance(setting, dict) or not isinstance(setting.get("name"), str):
            raise InputError(f'each of `methods` is a name, or a table like {{ name = "eac" }}, not {setting!r}')
        options = dict(setting)
        name, most = options.pop("name"), options.pop("max_vertices", None)
        if most is not None and type(most) is not int:
            raise InputError(f"`max_vertices` must be a whole number, not {most!r}")
        return cls(Variant.of(name, options), most)


@dataclass(frozen=True)
class Suite:
    name: str
    instances: list[Source]
    methods: list[Entrant]
    description: str = ""
    engines: list[str] = field(default_factory=lambda: ["auto"])
    time_limit: float = 60.0
    memory_gb: float | None = None
    seeds: list[int] = field(default_factory=lambda: [0])
    parameters: dict[str, dict[str, Parameter]] = field(default_factory=dict)
    """By engine."""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("`name` is empty")
        check_time_limit(self.time_limit)
        for engine in self.engines:
            if engine not in ("auto", *ENGINES):
                raise unknown("engine", engine, ("auto", *ENGINES))
        for engine in self.parameters:
            if engine not in ENGINES:
                raise unknown("engine under `parameters`", engine, ENGINES)
        for seed in self.seeds:
            check_seed(seed)
        if self.memory_gb is not None and not self.memory_gb > 0:
            raise InputError("`memory_gb` must be above 0")

    def overridden(self, methods: Sequence[str], engine: str | None, time_limit: float | None) -> "Suite":
        """With the command line's choices. A method that the suite has keeps its size limit."""
        return replace(
            self,
            methods=self._entrants(methods) or self.methods,
            engines=self.engines if engine is None else [engine],
            time_limit=self.time_limit if time_limit is None else time_limit,
        )

    def _entrants(self, names: Sequence[str]) -> list[Entrant]:
        names = list(METHODS) if list(names) == ["all"] else names
        own = {entrant.variant: entrant for entrant in self.methods}
        return [own.get(variant, Entrant(variant)) for variant in map(Variant.parse, names)]


def load_suite(name: str) -> tuple[Suite, Path]:
    """A built-in suite or a TOML file, and the folder that its relative paths start from."""
    built_in = {path.stem: path for path in sorted(BUILT_IN.glob("*.toml"))}
    path = built_in.get(name, Path(name))
    if not path.is_file() and path.suffix != ".toml":
        raise unknown("suite", name, [*built_in, "or name a TOML file"])
    try:
        text, notes = text_source.decode(text_source.load(path))
        for note in notes:
            logging.getLogger("mlgcp").warning("%s: %s.", name, note)
        table = tomllib.loads(text)
        return _suite({"name": path.stem} | table), path.parent
    except (InputError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{name}: {error}") from None


def _suite(table: dict[str, Any]) -> Suite:
    for key, read in (("instances", source_from_table), ("methods", Entrant.from_setting)):
        if key in table:
            table[key] = [read(entry) for entry in (table[key] if isinstance(table[key], list) else [table[key]])]
    if isinstance(table.get("parameters"), dict):
        table["parameters"] = {engine: _flattened(values) for engine, values in table["parameters"].items()}
    return from_table(Suite, table)


def _flattened(value: Any) -> Any:
    """TOML reads `mip.strategy.probe = 3` as nested tables, where CPLEX means one name."""
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for name, inner in value.items():
        inner = _flattened(inner)
        flat |= {f"{name}.{key}": v for key, v in inner.items()} if isinstance(inner, dict) else {name: inner}
    return flat
