"""The manual's two references list what the code has."""

import json
import re
import shlex
import shutil
import subprocess

import pytest

import mlgcp as api
from mlgcp.places import ROOT
from tests.helpers import COMMAND, mlgcp, store
from tests.pages import timed

VALLEY = ROOT / "examples/valley.json"


def listed_fields(heading):
    """Returns the names in the first column of the section's table, and all the names in that table."""
    page = (ROOT / "docs/json.md").read_text("utf-8")
    section = page.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = [line.split("|") for line in section.splitlines() if line.startswith("| `")]
    first_column = " ".join(row[1] for row in rows)
    return set(re.findall(r"`(\w+)`", first_column)), set(re.findall(r"`(\w+)`", section))


def printed(*arguments):
    return json.loads(mlgcp(*arguments, "--json").stdout)


def test_the_reference_has_every_exported_name():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert sorted(re.findall(r"^::: mlgcp\.(\w+)$", page, re.MULTILINE)) == sorted(api.__all__)


def test_the_fields_of_solve_are_listed(tmp_path):
    (tmp_path / "apart.csv").write_text("from,to,label\na,b,x\nc,d,y\n")
    question = ["--source", "Holt", "--target", "Lydd", "--site", "Pella", "--site", "Quay", "--min-lost", 2]
    asked = printed("solve", VALLEY, *question, "--protect", "north bridge", "--failed", "ring road")
    fields, _ = listed_fields("`solve`")
    assert fields == asked.keys() | printed("solve", tmp_path / "apart.csv").keys()


def test_the_fields_of_the_failure_questions_are_listed():
    cuts = printed("cuts", VALLEY)
    worst = printed("worst", VALLEY, "--budget", 2)
    exposure = printed("exposure", VALLEY, "--hub", "Holt")
    fields, named = listed_fields("`cuts`, `worst` and `exposure`")
    assert fields == {*cuts, *worst, *exposure}
    questions = [answer["question"] for answer in (cuts, worst, exposure)]
    for inner in (cuts["cuts"][0], worst["steps"][0], exposure["sites"][0], *questions):
        assert inner.keys() <= named


def test_the_fields_of_compare_are_listed(database):
    store(database, *timed("eac", 1), *timed("part2", 2))
    answer = printed("compare", "eac", "part2", "--db", database)
    by_nodes = printed("compare", "eac", "part2", "--metric", "nodes", "--db", database)
    fields, named = listed_fields("`compare`")
    assert fields == answer.keys() | by_nodes.keys() and answer["gained"][0].keys() <= named


def test_the_manual_stays_short():
    pages = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]
    assert sum(len(page.read_text("utf-8").split()) for page in pages) < 19_000


@pytest.mark.slow
def test_a_referee_can_follow_the_recipe(tmp_path, monkeypatch):
    section = (ROOT / "docs/sharing.md").read_text("utf-8").partition("## For a referee")[2].partition("\n## ")[0]
    export, *referees = [shlex.split(line, comments=True)[1:] for line in re.findall(r"^mlgcp .*", section, re.M)]
    shutil.copy(ROOT / "examples/greedy.py", tmp_path)
    (tmp_path / "study.toml").write_text(
        'methods = [{ name = "greedy", function = "greedy.py:greedy" }]\n'
        'instances = [{ generator = "planted", vertices = 12, labels = 10, densities = "md", count = 2 }]\n'
    )
    monkeypatch.chdir(tmp_path)
    for who, commands in {"author": [["run", "study.toml"], export], "referee": referees}.items():
        monkeypatch.setenv("MLGCP_MACHINE", who)
        monkeypatch.setenv("MLGCP_DB", f"{who}.duckdb")
        for command in commands:
            done = subprocess.run([*COMMAND, *command], capture_output=True, text=True, check=True, timeout=120)
    assert "Neither has a cheaper cut on any of 2 instances" in done.stdout and "different machines" in done.stdout
