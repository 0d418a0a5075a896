"""A method in a suite's file: one of ours, or the user's own. Reading an entry runs none of their code."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.solvers.methods import METHODS, NEWER_NAMES, Variant
from mlgcp.solvers.methods.base import Method
from mlgcp.solvers.methods.custom_command import CustomCommand
from mlgcp.solvers.methods.custom_formulation import CustomFormulation
from mlgcp.solvers.methods.custom_python import Code, CustomFunction
from mlgcp.solvers.methods.dependencies import dependencies_named
from mlgcp.text import listing

_KINDS: dict[str, Callable[[Any, Path], Method]] = {
    "function": lambda text, folder: CustomFunction(Code.named(text, folder)),
    "formulation": lambda text, folder: CustomFormulation(Code.named(text, folder)),
    "command": CustomCommand.named,
}
NOT_OPTIONS = {"name", "max_vertices", "depends_on", *_KINDS}
"""The keys of a method's table that mlgcp reads itself."""


@dataclass(frozen=True)
class SuiteMethod:
    variant: Variant
    max_vertices: int | None = None

    def takes(self, n: int) -> bool:
        """Whether the suite runs this method on graphs with `n` vertices."""
        return self.max_vertices is None or n <= self.max_vertices

    @classmethod
    def from_setting(cls, setting: str | dict[str, Any], folder: Path) -> "SuiteMethod":
        """Reads one entry of a suite's `methods`. The user's own code is looked for from `folder`."""
        if isinstance(setting, str):
            return cls(Variant.parse(setting))
        if not isinstance(setting, dict) or not isinstance(setting.get("name"), str):
            raise InputError(f'each of `methods` is a name, or a table like {{ name = "eac" }}, not {setting!r}')
        options = dict(setting)
        name = options.pop("name")
        max_vertices = options.pop("max_vertices", None)
        if max_vertices is not None and type(max_vertices) is not int:
            raise InputError(f"`max_vertices` must be a whole number, not {max_vertices!r}")
        is_custom = any(kind in options for kind in _KINDS)
        if not is_custom:
            return cls(Variant.of(name, options), max_vertices)
        try:
            return cls(_custom_variant(name, options, folder), max_vertices)
        except InputError as error:
            raise InputError(f"method {name}: {error}") from None


def _custom_variant(name: str, options: dict[str, Any], folder: Path) -> Variant:
    """Returns the variant for a user's function, formulation or command."""
    kind, *others = [key for key in _KINDS if key in options]
    if others:
        raise InputError(f"give only one of {listing([kind, *others])}")
    if name.lower() in ("auto", "all", *METHODS) and name.lower() not in NEWER_NAMES:
        raise InputError("a built-in method has that name; choose another")
    if not re.fullmatch(r"[^\s(),]+( [^\s(),]+)*", name):
        raise InputError("a name cannot be empty, or have commas or brackets")
    make_method = _KINDS[kind]
    method = make_method(options.pop(kind), folder)
    dependencies = dependencies_named(options.pop("depends_on", []), folder)
    if kind == "command" and options:
        raise InputError(f"a command takes no options; put {listing(options)} among its arguments")
    if taken := options.keys() & {"time_limit", "seed", "graph", "sha256"}:
        raise InputError(f"{listing(taken)} is set by the suite, and cannot be an option")
    try:
        return Variant(
            name, custom=method, custom_options=json.dumps(options, sort_keys=True), dependencies=dependencies
        )
    except TypeError:
        raise InputError("write a date or a time among the options as text") from None
