"""The registry of methods. A line here puts a formulation in the command line, the suites and the dashboard."""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mlgcp.graphs.errors import InputError, one_of, unknown
from mlgcp.solvers.methods.base import Method
from mlgcp.solvers.methods.built_in import Contract, Formulation
from mlgcp.solvers.methods.dependencies import Dependency, joint_hash
from mlgcp.solvers.methods.names import split_name
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.models.formulations.p3e import p3e
from mlgcp.solvers.models.formulations.part import part
from mlgcp.solvers.models.formulations.part2 import part2
from mlgcp.solvers.models.formulations.part2t import part2t
from mlgcp.solvers.models.tuning.eac import tuned_eac
from mlgcp.solvers.models.tuning.eacg import eacg
from mlgcp.solvers.models.tuning.p3e import tuned_p3e
from mlgcp.solvers.models.tuning.part2 import tuned_part2
from mlgcp.text import listing

METHODS: dict[str, Method] = {
    "part2": Formulation(part2, version=1, tuned=tuned_part2, tuning_changes=2),
    "p3e": Formulation(p3e, version=1, tuned=tuned_p3e, tuning_changes=2),
    "eac": Formulation(eac, version=2, tuned=tuned_eac, tuning_changes=1),
    "contract": Contract(version=3),
    "part2t": Formulation(part2t, version=2),
    "part": Formulation(part, version=1),
    "eacg": Formulation(eacg, version=1, is_steered=True),
}

NEWER_NAMES = ("eacg",)
"""The built-in methods that are newer than custom methods. A suite that uses such a name for its own keeps working."""

_WITH_TUNED = {"tuned", "warm_start"}
"""The only options that may differ from their defaults in a tuned form."""


@dataclass(frozen=True)
class Variant:
    """A method, with the options in which it differs from its defaults."""

    base: str
    """The name of a built-in method without its options, or the whole name of a custom method."""
    changes: tuple[tuple[str, Any], ...] = ()
    """The options that differ from the defaults, as sorted pairs of name and value."""
    custom: Method | None = None
    """A user's method, which no registry has."""
    custom_options: str = "{}"
    """The options of a user's method, as JSON."""
    dependencies: tuple[Dependency, ...] = ()
    """The further files that a user's method depends on."""

    @classmethod
    def of(cls, name: str, options: Mapping[str, Any] | None = None) -> "Variant":
        """Returns the variant of a registered method. Raises `InputError` for a wrong name or option."""
        base = "contract" if name == "auto" else name.lower()
        if base not in METHODS:
            raise unknown("method", name, ("auto", *METHODS))
        defaults = METHODS[base].options
        options = options or {}

        changes = {}
        for option, value in options.items():
            if option not in defaults:
                raise unknown(f"{base} option", option, defaults)
            default = defaults[option]
            if type(value) is not type(default):
                raise InputError(f"option {option!r} takes a value like {str(default).lower()}, not {value!r}")
            if value != default:
                changes[option] = value

        overruled = changes.keys() - _WITH_TUNED
        if options.get("tuned") and overruled:
            raise InputError(f"tuned=true decides {listing(sorted(overruled))} itself; leave out one of the two")
        return cls(base, tuple(sorted(changes.items())))

    @classmethod
    def parse(cls, text: str) -> "Variant":
        """Returns the variant that a text such as `eac(prune=false)` names. It is the inverse of `name`."""
        return cls.of(*split_name(text))

    @property
    def method(self) -> Method:
        if self.custom is not None:
            return self.custom
        return METHODS[self.base]

    @property
    def options(self) -> dict[str, Any]:
        """All of the method's options, with the values that this variant gives them."""
        return self.method.options | dict(self.changes) | json.loads(self.custom_options)

    @property
    def version(self) -> int:
        return self.method.version_with(self.options)

    @property
    def stored_options(self) -> dict[str, Any]:
        """The options as the cache key has them, with the method's fingerprint."""
        options = self.options
        if self.custom is None and not options.get("tuned"):
            # The stored keys of a published form have no `tuned`, and they must go on matching.
            options.pop("tuned", None)
        if self.dependencies:
            options["depends_on"] = joint_hash(self.dependencies)
        return options | self.method.fingerprint

    def identity(self) -> dict[str, Any]:
        """Returns the variant's columns of a run, with the software that is installed where this is called."""
        options = json.dumps(self.stored_options, sort_keys=True)
        return {"method": self.name, "method_version": self.version, "options": options}

    @cached_property
    def planned_identity(self) -> dict[str, Any]:
        """The `identity` when it was first asked for. Thousands of a plan's tasks share it."""
        return self.identity()

    @property
    def name(self) -> str:
        """The name, such as `eac(prune=false)`. It follows from the options, so two variants can never share one."""
        changes = " ".join(f"{key}={str(value).lower()}" for key, value in self.changes)
        return f"{self.base}({changes})" if changes else self.base


def changed_formulations() -> dict[str, tuple[int, int]]:
    """Returns the versions of those formulations that have changed since `mlgcp.model` was released.

    A custom formulation may build on any of them, so they are part of its cache key.
    """
    versions = {}
    for name, method in METHODS.items():
        if isinstance(method, Formulation) and (method.version > 1 or method.tuning_changes > 1):
            versions[name] = (method.version, method.tuning_changes)
    return versions


def stored_name(typed: str, known: Collection[str]) -> str:
    """Returns the name under which runs of the typed method are stored. `known` may have custom methods."""
    if typed in known:
        return typed
    if typed in NEWER_NAMES and f"own {typed}" in known:
        return f"own {typed}"
    base = typed.partition("(")[0].strip().lower()
    if base in METHODS:
        return Variant.parse(typed.lower()).name
    # The options of a custom method may be typed in any order, and with commas.
    _, options = split_name(typed)
    alike = [name for name in _swept_from(base, known) if split_name(name)[1] == options]
    return alike[0] if len(alike) == 1 else one_of("method", typed, known)


def stored_names(typed: Iterable[str], known: Collection[str]) -> list[str]:
    """Returns the `stored_name` of each method. The name of a custom method's sweep stands for all of its methods."""
    names = []
    for name in typed:
        is_known = name.lower() in {*METHODS, *map(str.lower, known)}
        swept = [] if is_known else _swept_from(name, known)
        names += swept or [stored_name(name, known)]
    return names


def _swept_from(base: str, known: Collection[str]) -> list[str]:
    """Returns those of the known names that are this one with options."""
    return [name for name in known if name.lower().startswith(f"{base.lower()}(")]
