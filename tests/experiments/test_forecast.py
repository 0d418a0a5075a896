"""How long a suite will take."""

import pytest

from mlgcp.experiments.forecast import duration_text


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (2, "a few seconds"),
        (31, "about 30 seconds"),
        (60, "about a minute"),
        (350, "about 6 minutes"),
        (3600, "about 60 minutes"),
        (9000, "about 2 hours"),
        (80 * 86400, "about 80 days"),
    ],
)
def test_durations_read_as_people_say_them(seconds, text):
    assert duration_text(seconds) == text
