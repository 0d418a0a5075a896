"""The further files that a user's method depends on, such as a module that it imports."""

import glob
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from mlgcp.graphs.errors import InputError


@dataclass(frozen=True)
class Dependency:
    """A file as it was when the suite started. `name` leads to it from the suite's folder."""

    name: str
    path: Path
    sha256: str

    def is_unchanged(self) -> bool:
        try:
            stat = self.path.stat()
            return _remembered_hash(self.path, stat.st_ctime_ns, stat.st_size) == self.sha256
        except OSError:
            return False


def check_unchanged(dependencies: Sequence[Dependency]) -> None:
    """Raises `InputError` for a file that is no longer as it was. A run would otherwise be stored under a false key."""
    for dependency in dependencies:
        if not dependency.is_unchanged():
            raise InputError(f"{dependency.name} is missing here, or has changed since the suite was started")


def dependencies_named(setting: Any, folder: Path) -> tuple[Dependency, ...]:
    """Returns the files for a method's `depends_on`, which names files, folders or patterns."""
    names = [setting] if isinstance(setting, str) else setting
    if not isinstance(names, list) or not all(isinstance(name, str) and name for name in names):
        raise InputError(f'`depends_on` is a list of files, as in ["helper.py"], not {setting!r}')
    found = set()
    for name in names:
        files = _files(Path(name).expanduser(), folder)
        if not files:
            raise InputError(f"`depends_on` names {name}, but there is no such file in {folder.resolve()}")
        found.update(files)
    try:
        return tuple(Dependency(str(file), (folder / file).absolute(), _hash(folder / file)) for file in sorted(found))
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None


def joint_hash(dependencies: Sequence[Dependency]) -> str:
    """Returns a hash of the files' names and contents. It stays the same if the suite's whole folder is moved."""
    parts = [(one.name, one.sha256) for one in dependencies]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _files(name: Path, folder: Path) -> list[Path]:
    """Returns the files that the name stands for, as seen from the folder. What Python compiles is left out."""
    if (folder / name).is_file():
        return [name]
    pattern = f"{glob.escape(str(name))}/**" if (folder / name).is_dir() else str(name)
    matches = map(Path, glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
    return [match for match in matches if (folder / match).is_file() and "__pycache__" not in match.parts]


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _remembered_hash(path: Path, _changed_at: int, _size: int) -> str:
    """Returns the file's hash, and reads the file again only once its time or its size has changed."""
    return _hash(path)
