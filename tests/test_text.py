"""The wording that messages share."""

import pytest

from mlgcp.text import without_paths


@pytest.mark.parametrize(
    ("text", "shared"),
    [
        ("no file '/home/Jane Doe/Secret Client/w.bin' for limits/gap", "no file '…/w.bin' for limits/gap"),
        ('no file "/home/Jane O\'Hara/w.bin"', 'no file "…/w.bin"'),
        ("no file '/home/Jane O'Hara/w.bin'", "no file '…/w.bin'"),
        ("/home/Jane Doe/a b/w.bin: bad ratio 1/2", "…/w.bin: bad ratio 1/2"),
        ("copy /a/Jane Doe/x to ~/Secret Client/y", "copy …/x to …/y"),
        (r"at C:\Users\Jane Doe\w.bin or \\host\Secret Client\v", "at …/v"),
        ("stored earlier: …/Jane Doe/Secret Client/w.bin", "stored earlier: …/w.bin"),
        ("a / b and limits/gap, <b>x</b> </i>", "a / b and limits/gap, <b>x</b> </i>"),
    ],
)
def test_a_path_loses_all_its_folders(text, shared):
    assert without_paths(text) == shared == without_paths(shared)
