"""Loading a user's method before its suite starts."""

import pytest

import mlgcp
from mlgcp.experiments.suite_methods import SuiteMethod
from mlgcp.experiments.trial_load import try_loading

pytestmark = pytest.mark.slow


def test_a_method_that_cannot_be_loaded_stops_the_suite_before_it_starts(tmp_path, database):
    (tmp_path / "mine.py").write_text("import math\nimport no_such_library\n")
    suite = {
        "instances": {"generator": "random", "vertices": 10, "densities": "hd", "count": 1},
        "methods": ["contract", {"name": "mine", "function": f"{tmp_path}/mine.py:f"}],
    }
    with pytest.raises(mlgcp.InputError, match=r"mine cannot be loaded: .*mine.py, line 2: ModuleNotFoundError"):
        mlgcp.run(suite, db=database)
    (tmp_path / "mine.py").write_text("def g():\n    pass\n")
    with pytest.raises(mlgcp.InputError, match=r"mine cannot be loaded: .*unknown function of mine.py 'f'"):
        mlgcp.run(suite, db=database)
    assert not database.exists()
    with pytest.raises(mlgcp.InputError, match="file of its own"):
        mlgcp.run(suite | {"methods": {"name": "mine", "function": lambda graph: []}}, db=database)


@pytest.mark.parametrize(
    ("source", "problem", "builds_docplex"),
    [
        ("print('chatter')\ndef f(graph): pass", "", False),
        ("import os\nos._exit(3)", "crashed or did not end", False),
        ("import sys\nsys.exit('no licence')", "line 2: SystemExit: no licence", False),
        ("import threading, time\nthreading.Thread(target=time.sleep, args=[900]).start()\nf = print", "", False),
        ("import os  # docplex\ndef f(graph): os._exit(3)", "", True),
        ("# no docplex here\ndef f(graph): return None", "", False),
    ],
)
def test_a_trial_survives_whatever_the_file_does_and_stays_quiet(tmp_path, capfd, source, problem, builds_docplex):
    (tmp_path / "mine.py").write_text(source)
    method = SuiteMethod.from_setting({"name": "mine", "formulation": "mine.py:f"}, tmp_path)
    trial = try_loading([method.variant])["mine"]
    assert trial.problem.endswith(problem) and bool(trial.problem) == bool(problem)
    assert trial.builds_docplex == builds_docplex
    assert capfd.readouterr() == ("", "")
