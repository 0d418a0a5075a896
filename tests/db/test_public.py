"""What of a run may be shared."""

import json

import pytest

from mlgcp.db.free_text import without_folders
from mlgcp.db.public import public_settings


def test_settings_that_differ_only_in_a_path_still_differ():
    one, other = (public_settings(json.dumps({"limits/gap": 1, "workdir": f"/{name}/tmp"})) for name in "ab")
    assert one != other and public_settings(one) == one and json.loads(one)["limits/gap"] == 1


@pytest.mark.parametrize(
    ("text", "shared"),
    [
        ("See https://example.org/a/b?x=1 for EAC/PART2 and http://127.0.0.1:8501/tables", None),
        ("a / b, (EAC)/(P3E), 10%/20%, <b>x</b>, and /tables?suite=a for 1/2", None),
        ("From /home/me/data/net.csv, EAC/PART2 and/or P3E", "From …/net.csv, EAC/PART2 and/or P3E"),
        ("from /data/east and/or west", "from …/east and/or west"),
        ("see /home/me/runs at https://a.org/b.html", "see …/runs at https://a.org/b.html"),
        ("in /home/Jane van Doe/Secret Client/results we win 3/4", "in …/results we win 3/4"),
        ("'/home/my documents/a.txt' or file:///home/me/x.html", "'…/a.txt' or …/x.html"),
        (r"C:\Users\Jane Doe\w.bin or \\host\Secret Client\v", "…/w.bin or …/v"),
    ],
)
def test_a_note_keeps_its_words_and_urls_but_no_folder(text, shared):
    assert without_folders(text) == (shared or text)


def test_a_folder_that_exists_is_left_out_whatever_its_name(tmp_path):
    (folder := tmp_path / "acme, inc. and all their many friends").mkdir()
    assert without_folders(f"{folder}/x or {tmp_path} in docs/api.md") == f"…/x or …/{tmp_path.name} in docs/api.md"
