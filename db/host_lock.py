"""Reading a database that the host program, such as a notebook, has open itself.

DuckDB's lock is a POSIX one, and a process loses it when it closes any descriptor of the file.
Another process could then write at the same time, so a file that is open in this process is never opened again.
"""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mlgcp.graphs.errors import InputError


def is_open_here(path: Path) -> bool:
    """Whether this process has a descriptor of the file. Finding that out does not open the file."""
    file = path.stat()
    for descriptor in Path("/dev/fd").iterdir():
        with suppress(OSError):  # The listing's own descriptor is closed by now.
            if os.path.samestat(file, os.fstat(int(descriptor.name))):
                return True
    return False


@contextmanager
def snapshot(path: Path) -> Iterator[Path]:
    """Yields a copy of the database with all that has been committed. Another process makes the copy."""
    original = path.resolve()
    files = [file for file in (original, Path(f"{original}.wal")) if file.exists()]
    with tempfile.TemporaryDirectory() as folder:
        copying = subprocess.run(["cp", *files, folder], capture_output=True, text=True)
        if copying.returncode:
            raise InputError(
                f"this program has {path} open, and a copy to read could not be made ({copying.stderr.strip()}); "
                "close that connection, and try again"
            )
        yield Path(folder, original.name)
