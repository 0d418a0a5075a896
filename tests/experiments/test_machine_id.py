"""The id by which runs name their machine."""

import hashlib
import platform

import pytest

from mlgcp.experiments.machine_id import machine_id
from mlgcp.graphs.errors import InputError


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr(platform, "node", lambda: "at-home")
    return tmp_path / "state"


def as_released(host, cpu):
    return hashlib.sha256(f"{host} {cpu} 8".encode()).hexdigest()[:8]


def test_the_id_is_derived_as_released_and_then_outlasts_the_hosts_name(monkeypatch):
    assert machine_id("Z80", 8) == as_released("at-home", "Z80")
    monkeypatch.setattr(platform, "node", lambda: "at-work")
    assert machine_id("Z80", 8) == as_released("at-home", "Z80")
    assert machine_id("6502", 8) == as_released("at-work", "6502")  # Another machine has the same home folder.


def test_a_damaged_file_or_a_folder_that_cannot_be_made_does_no_harm(state, monkeypatch):
    machine_id("Z80", 8)
    [file] = state.glob("mlgcp/*")
    file.write_bytes(b"\xff")
    assert machine_id("Z80", 8) == file.read_text().strip() == as_released("at-home", "Z80")
    monkeypatch.setenv("XDG_STATE_HOME", str(file))
    assert machine_id("Z80", 8) == as_released("at-home", "Z80")


def test_the_variable_names_the_machine_and_is_not_kept(monkeypatch):
    monkeypatch.setenv("MLGCP_MACHINE", "cluster-a.gpu_2")
    assert machine_id("Z80", 8) == "cluster-a.gpu_2"
    monkeypatch.setenv("MLGCP_MACHINE", "")
    assert machine_id("Z80", 8) == as_released("at-home", "Z80")


@pytest.mark.parametrize("name", ["a,b", "a@b", "../x", "x" * 64, "Own", "scip", "v2", "lab-recorded"])
def test_a_name_that_a_filter_or_a_qualifier_would_misread_is_refused(monkeypatch, name):
    monkeypatch.setenv("MLGCP_MACHINE", name)
    with pytest.raises(InputError, match="MLGCP_MACHINE"):
        machine_id("Z80", 8)
