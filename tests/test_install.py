"""Which Python `make` takes, and where CPLEX is asked for."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from mlgcp.places import ROOT
from mlgcp.solvers.engines import getting_cplex


@pytest.mark.parametrize(
    ("installed", "chosen"),
    [
        ({"python3": (3, 12), "python3.14": (3, 14)}, "python3"),
        ({"python3": (3, 15), "python3.12": (3, 12), "python3.14": (3, 14)}, "python3.14"),
        ({"python3": (3, 9), "python3.15": (3, 15), "python3.11": (3, 11)}, "python3.11"),
        ({"python3": (3, 9), "python3.15": (3, 15)}, "python3.15"),
        ({"python3": (3, 16)}, "python3"),
    ],
)
def test_make_prefers_a_python_that_cplex_supports(tmp_path, installed, chosen):
    for name, version in installed.items():
        script = f"#!{sys.executable} -S\nimport ensurepip, sys\nsys.version_info = {version}\nexec(sys.argv[2])\n"
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    command = [shutil.which("make"), "--dry-run", "--file", ROOT / "Makefile", ".venv/bin/pip"]
    done = subprocess.run(command, cwd=tmp_path, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == f"{chosen} -m venv .venv"


@pytest.mark.parametrize("minor", [11, 14, 15])
@pytest.mark.parametrize(
    ("system", "processor", "has_package"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("linux", "riscv64", False),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
    ],
)
def test_pip_asks_for_cplex_only_where_the_advice_says_that_it_can(minor, system, processor, has_package):
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [cplex] = [one for one in map(Requirement, dependencies) if one.name == "cplex"]
    machine = {"python_version": f"3.{minor}", "sys_platform": system, "platform_machine": processor}
    advice = getting_cplex.advice_for((3, minor), system, processor)
    assert cplex.marker.evaluate(machine) == ("pip install cplex" in advice) == (has_package and minor < 15)
    assert ("Python 3.11 to 3.14" in advice) == (has_package and minor == 15)


@pytest.mark.parametrize("minor", [11, 14, 15])
def test_the_pinned_cplex_is_asked_for_on_the_same_pythons(minor):
    [line] = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line.startswith("cplex==")]
    is_asked_for = Requirement(line).marker.evaluate({"python_version": f"3.{minor}"})
    assert is_asked_for == ((3, minor) <= getting_cplex.NEWEST_PYTHON)
