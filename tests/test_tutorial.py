"""The tutorial's quick commands print what the page says they print."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.helpers import COMMAND

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    """Returns the text of each of the page's code blocks in this language."""
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, flags=re.MULTILINE | re.DOTALL)


def examples(subcommand):
    """Returns the arguments and the output of each example of this subcommand."""
    found = []
    for block in blocks("console"):
        command, output = block.split("\n", 1)
        if command.startswith(f"$ mlgcp {subcommand} "):
            found.append((shlex.split(command.removeprefix("$ mlgcp ")), output))
    assert found, f"the tutorial has no example of `mlgcp {subcommand}`"
    return found


def printed(arguments, folder):
    """Returns both streams of the command, in the order in which a terminal shows them."""
    done = subprocess.run(
        [*COMMAND, *arguments], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=300
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def without_times(output):
    return re.sub(r"\d[\d.e-]* s\b", "TIME", output)


@pytest.fixture(autouse=True)
def like_a_fresh_terminal(monkeypatch):
    monkeypatch.delenv("MLGCP_DB", raising=False)
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")


def test_every_example_but_the_long_one_is_tested_here():
    commands = {" ".join(block.split()[1:3]) for block in blocks("console")}
    assert commands == {"mlgcp solve", "mlgcp run", "mlgcp report"}


def test_the_solves_print_what_the_page_shows(tmp_path):
    (towns,) = blocks("csv")
    (tmp_path / "towns.csv").write_text(towns, encoding="utf-8")
    for arguments, output in examples("solve"):
        assert without_times(printed(arguments, tmp_path)) == without_times(output)


@pytest.mark.slow
def test_the_report_is_written_as_the_page_shows(recorded, tmp_path):
    # The suite takes minutes, so its recorded runs stand in for it.
    shutil.copy(recorded, tmp_path / "results.duckdb")
    for arguments, output in examples("report"):
        assert printed(arguments, tmp_path) == output
    assert "Who wins where" in (tmp_path / "report.html").read_text(encoding="utf-8")
