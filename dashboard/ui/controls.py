"""Lets a control show a part of the view, and report only what the user has really chosen.

Streamlit calls a control's callback whenever the browser reports another value than it remembers. After Back, Forward
or a redraw, the browser goes on reporting earlier values for a moment, also of controls that are gone.
"""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Control:
    key: str
    value: Any
    options: dict[Any, str]


def bound(name: str, value: Any, options: Mapping[Any, str], on_choice: Callable[[Any], None]) -> dict[str, Any]:
    """Returns the keywords for a control that is to show this value, which the caller also passes as its default.

    If the value or the options did not come from the control itself, a control with a new key takes its place.
    """
    session = st.session_state
    controls: dict[str, _Control] = session.setdefault("controls", {})
    control = controls.get(name)
    if control is None or control.key not in session or (session[control.key], control.options) != (value, options):
        control = controls[name] = _Control(f"{name}_{uuid.uuid4().hex[:8]}", value, dict(options))

    def changed() -> None:
        reported = session.get(control.key, control.value)
        if controls[name] is control and reported != control.value:
            control.value = reported
            on_choice(reported)

    return {"key": control.key, "on_change": changed}
