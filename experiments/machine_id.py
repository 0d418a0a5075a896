"""The id by which runs name the machine that made them."""

import hashlib
import os
import platform
import re
import uuid
from contextlib import suppress
from pathlib import Path

from mlgcp.db.location import state_folder
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import ENGINES, NATIVE

MACHINE_VARIABLE = "MLGCP_MACHINE"
RECORDED_ENDING = "-recorded"
"""Pages add this to the id of a machine that made the shipped runs."""

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,62}")
_OTHER_QUALIFIERS = ("own", "imported", "recorded", "current", "previous", "default", NATIVE, *ENGINES)
"""After the @ in the name of a series, these words mean something else."""


def machine_id(cpu: str, cores: int) -> str:
    """Returns the name in `MLGCP_MACHINE`, or else the id that is kept for this user.

    The id begins as a hash of the host's name, so that a shared bundle does not reveal that name. It is then kept,
    because a laptop's name changes with its network. Each kind of hardware has its own, since machines may share a
    home folder.
    """
    if name := os.environ.get(MACHINE_VARIABLE, "").strip():
        return _checked(name)
    hardware = f"{cpu} {cores}"
    file = state_folder() / f"machine-{_short_hash(hardware)}"
    with suppress(OSError, UnicodeError):
        kept = file.read_text("ascii").strip()
        if _NAME.fullmatch(kept):
            return kept
    derived = _short_hash(f"{platform.node()} {hardware}")
    _keep(derived, file)
    return derived


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{MACHINE_VARIABLE} is {name!r}, but a machine's name has up to 63 letters, digits, dots, hyphens and "
            "underscores, and begins with a letter or a digit"
        )
    is_a_version = re.fullmatch(r"v?\d{1,3}", name.lower())
    if is_a_version or name.lower() in _OTHER_QUALIFIERS or name.endswith(RECORDED_ENDING):
        raise InputError(f"{MACHINE_VARIABLE} is {name!r}, which means something else in `mlgcp compare`; rename it")
    return name


def _keep(derived: str, file: Path) -> None:
    """Writes the file whole or not at all. If the folder cannot be written, the id is derived again next time."""
    draft = file.with_name(f"{file.name}.{uuid.uuid4().hex}")
    with suppress(OSError):
        try:
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft.write_text(f"{derived}\n", "ascii")
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
