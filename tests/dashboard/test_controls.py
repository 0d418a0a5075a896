"""What counts as a user's choice. The browser's reports are played by hand, since their order depends on timing."""

import streamlit as st

from mlgcp.dashboard.ui.controls import bound


def test_only_a_new_value_of_the_present_control_is_a_choice(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})
    choices = []

    def draw(value):
        control = bound("limit", value, {10: "10 s", 60: "60 s"}, choices.append)
        st.session_state.setdefault(control["key"], value)
        return control

    def report(control, value):
        st.session_state[control["key"]] = value
        control["on_change"]()

    first = draw(60)
    report(first, 60)
    assert choices == []
    report(first, 10)
    assert choices == [10] and draw(10)["key"] == first["key"]

    after_back = draw(60)
    report(first, 60)
    report(first, 10)
    assert choices == [10] and after_back["key"] != first["key"]
