"""The short summaries that a notebook shows."""

from collections.abc import Mapping
from html import escape


def facts_html(title: str, facts: Mapping[str, str]) -> str:
    """Returns a small table. The classes keep a notebook from reading a name with $ in it as mathematics."""
    rows = [
        f'<tr><th style="text-align:left">{escape(name)}</th><td style="text-align:left">{escape(value)}</td></tr>'
        for name, value in facts.items()
    ]
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b><table>{"".join(rows)}</table></div>'
