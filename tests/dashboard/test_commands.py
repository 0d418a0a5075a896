"""The commands that pages offer."""

import shlex

import pytest

from mlgcp.analysis.runs.catalog import load_catalog
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Command
from mlgcp.dashboard.content.pages.registry import page_blocks
from tests import helpers


@pytest.mark.slow
@pytest.mark.needs("cplex")
def test_the_instance_pages_command_repeats_the_run_with_its_log(database):
    task = helpers.task(method="eac(tuned=true)", engine="cplex", seed=5, parameters={"mip.strategy.probe": 2})
    helpers.store(database, (task, {}))
    blocks = page_blocks(select(load_catalog(database), View(instance=task.graph.digest)), "instance")
    [command] = [block for block in blocks if isinstance(block, Command)]
    done = helpers.in_a_process(*shlex.split(command.text)[1:])
    assert "eac(tuned=true) on cplex" in done.stdout and str(database) not in command.public_text
    settings = {tuple(line.split()) for line in done.stderr.splitlines()}
    assert {("CPXPARAM_RandomSeed", "5"), ("CPXPARAM_MIP_Strategy_Probe", "2")} <= settings
