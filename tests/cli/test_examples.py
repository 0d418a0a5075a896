"""`mlgcp examples`, and what a user without a clone is told."""

import re

import pytest

import mlgcp as api
from mlgcp.dashboard.content.notes.notices import warnings
from mlgcp.places import ROOT
from tests.helpers import mlgcp, plan_of, store, task
from tests.pages import chosen, text


def test_the_folder_has_every_example_that_the_manual_names(tmp_path):
    written = mlgcp("examples", tmp_path / "a/b").stdout.splitlines()
    assert sorted(written) == sorted(map(str, (tmp_path / "a/b").iterdir()))
    manual = " ".join(page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    named = set(re.findall(r"(?<![\w/])examples/(\w+\.\w+)", manual))
    assert {"backbone.csv", "recorded.zip"} <= named
    for name in named:
        assert (tmp_path / "a/b" / name).read_bytes() == (ROOT / "examples" / name).read_bytes()
    assert api.solve(tmp_path / "a/b/backbone.csv").objective == 3.5
    assert plan_of(tmp_path / "a/b/hard.toml", vertices=[32]).tasks


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "greedy.py").write_text("mine")
    (tmp_path / "valley.json").symlink_to(tmp_path / "elsewhere")
    done = mlgcp("examples", tmp_path)
    assert (tmp_path / "greedy.py").read_text() == "mine" and not (tmp_path / "elsewhere").exists()
    assert "left unchanged: valley.json, greedy.py." in done.stderr and "greedy.py" not in done.stdout
    assert mlgcp("examples", tmp_path).stdout == ""
    assert "is not a folder" in mlgcp("examples", tmp_path / "greedy.py", status=2).stderr


@pytest.mark.parametrize("in_clone", [True, False])
def test_messages_name_make_only_in_a_clone(tmp_path, database, monkeypatch, in_clone):
    monkeypatch.chdir(ROOT if in_clone else tmp_path)
    said = [text(database), mlgcp("run", "paper", "--db", database, status=2).stderr]
    store(database, (task(), {"origin": "recorded"}))
    said += [notice.advice for notice in warnings(chosen(database)) if notice.advice]
    assert [bool(re.search("make (experiments|paper)", one)) for one in said] == [in_clone] * 3
    assert in_clone or "mlgcp run default" in said[0]
