"""Links."""

from datetime import datetime

import pytest

from mlgcp.analysis.views.view import View, from_link, from_parameters

pytestmark = pytest.mark.slow


def test_a_link_holds_the_whole_view():
    view = View(
        "compare",
        "a&b=c #",
        n=(50,),
        density=(0.2,),
        method=("eac(prune=false)",),
        engine=(),
        limit=0.5,
        until=datetime(2026, 1, 2, 3, 4, 5, 6),
        x="EAC",
    )
    assert from_link(f"https://example.org/lab/{view.link}") == view
    view, problems = from_parameters("tables", {"n": ["fifty"], "colour": ["red"], "labels": ["12"]})
    assert view == View("tables", labels=(12,)) and len(problems) == 2
