"""Lets several commands share a group of options. Typer itself takes only flat lists of parameters."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any


def with_groups_spelled_out(command: Callable[..., None]) -> Callable[..., None]:
    """Returns the command as Typer needs it.

    A parameter whose type is a dataclass becomes one option for each field. The command still gets the dataclass.
    """
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            flat += inspect.signature(groups[parameter.name]).parameters.values()
        else:
            flat.append(parameter)

    @wraps(command, assigned=["__name__", "__doc__"])
    def flat_command(**values: Any) -> None:
        for name, group in groups.items():
            own_values = {field.name: values.pop(field.name) for field in fields(group)}
            values[name] = group(**own_values)
        command(**values)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    flat_command.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    return flat_command
