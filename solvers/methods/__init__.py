"""The registry of methods. A line here puts a formulation in the command line, the suites and the dashboard."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from mlgcp.graphs.errors import InputError, listing, one_of, unknown
from mlgcp.solvers.methods.base import Method as AnyMethod
from mlgcp.solvers.methods.built_in import Contract, Formulation
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.models.formulations.p3e import p3e
from mlgcp.solvers.models.formulations.part import part
from mlgcp.solvers.models.formulations.part2 import part2
from mlgcp.solvers.models.formulations.part2t import part2t

Method = Formulation
"""Programs written for 0.1 register a formulation under this name."""

METHODS: dict[str, AnyMethod] = {
    "part2": Formulation(part2, version=1, tuning_changes=1),
    "p3e": Formulation(p3e, version=1, tuning_changes=1),
    "eac": Formulation(eac, version=1, tuning_changes=1),
    "contract": Contract(version=1),
    "part2t": Formulation(part2t, version=1),
    "part": Formulation(part, version=1),
}

_WITH_TUNED = {"tuned", "warm_start"}


@dataclass(frozen=True)
class Variant:
    """A method, with the options in which it differs from its defaults."""

    base: str
    changes: tuple[tuple[str, Any], ...] = ()
    own: AnyMethod | None = None
    """A user's method, which no registry has."""
    own_options: str = "{}"
    """As JSON."""

    @classmethod
    def of(cls, name: str, options: Mapping[str, Any] | None = None) -> "Variant":
        base = "contract" if name == "auto" else name.lower()
        if base not in METHODS:
            raise unknown("method", name, ("auto", *METHODS))
        defaults, options = METHODS[base].options, options or {}
        for option, value in options.items():
            if option not in defaults:
                raise unknown(f"{base} option", option, defaults)
            if type(value) is not type(defaults[option]):
                raise InputError(f"option {option!r} takes a value like {str(defaults[option]).lower()}, not {value!r}")
        if options.get("tuned") and (others := {key for key in options if options[key] != defaults[key]} - _WITH_TUNED):
            raise InputError(f"tuned=true decides {listing(sorted(others))} itself; leave out one of the two")
        return cls(base, tuple(sorted((key, value) for key, value in options.items() if value != defaults[key])))

    @classmethod
    def parse(cls, text: str) -> "Variant":
        """The inverse of `name`."""
        base, _, changes = text.strip().removesuffix(")").partition("(")
        options = {}
        for change in changes.replace(",", " ").split():
            option, _, value = change.partition("=")
            try:
                options[option] = json.loads(value)
            except ValueError:
                options[option] = value
        return cls.of(base, options)

    @property
    def method(self) -> AnyMethod:
        return self.own or METHODS[self.base]

    @property
    def options(self) -> dict[str, Any]:
        return self.method.options | dict(self.changes) | json.loads(self.own_options)

    @property
    def version(self) -> int:
        return self.method.version_with(self.options)

    @property
    def stored_options(self) -> dict[str, Any]:
        """As in the cache key, where a published form has no `tuned`: stored keys must go on matching."""
        options = {key: value for key, value in self.options.items() if key != "tuned" or value or self.own}
        return options | self.method.fingerprint

    @property
    def name(self) -> str:
        """Such as `eac(prune=false)`. It follows from the options, so two variants can never share one."""
        changes = " ".join(f"{key}={str(value).lower()}" for key, value in self.changes)
        return f"{self.base}({changes})" if changes else self.base


def stored_name(typed: str, known: Collection[str]) -> str:
    """The name under which runs of the method that was typed are stored. `known` may have users' own methods."""
    is_ours = typed not in known and typed.partition("(")[0].strip().lower() in METHODS
    return Variant.parse(typed.lower()).name if is_ours else one_of("method", typed, known)
