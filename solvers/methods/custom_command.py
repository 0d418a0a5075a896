"""A user's program, which reads a CSV file and prints JSON lines."""

import hashlib
import os
import re
import shlex
import shutil
import signal
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.edge_list import write_edge_list
from mlgcp.solvers.methods.base import Job, Method
from mlgcp.solvers.methods.custom_answers import outcome_of
from mlgcp.solvers.methods.program import run_program
from mlgcp.solvers.results.result import NO_LIMIT, Outcome

_PLACEHOLDER = re.compile(r"\{(graph|time_limit|seed|source|target|python)\}")
_SCRIPTS = {".py", ".sh", ".jar", ".jl", ".r", ".js", ".pl", ".rb", ".lua"}


@dataclass(frozen=True)
class CustomCommand(Method):
    """A method that is a user's program. `words` is its command line, which is run in `folder`."""

    words: tuple[str, ...]
    folder: Path
    files: tuple[tuple[str, bytes], ...] = field(repr=False)
    """The programs and scripts among the words, as they were hashed, for a worker that has other ones or none."""
    installed: str = ""
    """The hashes of the programs that were found on the PATH."""

    @classmethod
    def named(cls, words: Any, folder: Path) -> "CustomCommand":
        """Returns the method for a suite's `command`. It reads the programs and scripts, and runs nothing."""
        if not isinstance(words, list) or not words or not all(isinstance(word, str) for word in words):
            raise InputError(
                f'`command` is a list of words, as in ["./vns", "{{graph}}"], not {words!r}; no shell runs'
            )
        folder = folder.resolve()
        program, *arguments = words
        names = [name for word in arguments for name in _code_in(word, folder)]
        installed = ""
        if "/" in program:
            path = folder / program
            if not path.is_file() or not os.access(path, os.X_OK):
                raise InputError(f"{path} is not an executable file; build it, or run chmod +x on it")
            names.insert(0, program)
        elif program != "{python}":
            installed = _hash_of_installed(program)
        # A wrapper such as `nice` or `mpirun` finds the real program on the PATH.
        wrapped = [word for word in arguments if "/" not in word and shutil.which(word)]
        try:
            installed += "".join(map(_hash_of_installed, wrapped))
            files = tuple((name, (folder / name).read_bytes()) for name in names)
        except OSError as error:
            raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
        return cls(tuple(words), folder, files, installed)

    @cached_property
    def fingerprint(self) -> dict[str, Any]:
        parts = [word.encode() for word in self.words]
        parts.append(self.installed.encode())
        parts.extend(data for _, data in self.files)
        digest = hashlib.sha256(b"\0".join(parts)).hexdigest()
        return {"command": Path(self.words[0]).name, "sha256": digest[:16]}

    @property
    def sources(self) -> dict[str, bytes]:
        return {"command": shlex.join(self.words).encode(), **dict(self.files)}

    def warm_up(self, job: Job) -> None:
        """Does nothing, since a program's start counts in its time."""

    def run(self, job: Job) -> Outcome:
        source = target = ""
        if job.graph.terminals:
            source, target = (str(job.graph.vertices[i]) for i in job.graph.terminals)
        environment = os.environ | {"MLGCP_SOURCE": source, "MLGCP_TARGET": target}

        with tempfile.TemporaryDirectory() as scratch:
            graph_file = Path(scratch, "graph.csv")
            graph_file.write_text(write_edge_list(job.graph, always_costs=True), "utf-8")
            values = {
                "graph": str(graph_file),
                "time_limit": f"{min(job.clock.limit, NO_LIMIT):.10g}",
                "seed": str(job.seed),
                "source": source,
                "target": target,
                "python": sys.executable,
            }
            words = [_PLACEHOLDER.sub(lambda match: values[match[1]], word) for word in self.words]
            folder = self._working_folder(spare=Path(scratch, "program"))

            job.clock.restart()
            heard = run_program(words, folder, environment, job.clock)
        if heard.status:
            last_words = f": {heard.last_error}" if heard.last_error else ""
            raise RuntimeError(f"the command ended with {_status_text(heard.status)}{last_words}")
        return outcome_of(job, heard.answers.claims(), heard.seconds, was_stopped=heard.status is None)

    def _working_folder(self, spare: Path) -> Path:
        """Returns the command's own folder if its files are unchanged, and otherwise `spare`, filled with copies."""
        with suppress(OSError):
            if self.folder.is_dir() and all((self.folder / name).read_bytes() == data for name, data in self.files):
                return self.folder
        spare.mkdir()
        for name, data in self.files:
            copy = (spare / name).resolve()
            if not copy.is_relative_to(spare.resolve()):
                raise RuntimeError(f"{name} is missing here, or has changed since the suite was started")
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(data)
            copy.chmod(0o700)
        return spare


def _code_in(word: str, folder: Path) -> list[str]:
    """Returns the scripts and executable files that a word names, also as in `--solver=./a` or a line for a shell."""
    if _is_code(word, folder):
        return [word]
    return [part for part in re.split(r"""[\s=;&|()'"]+""", word) if _is_code(part, folder)]


def _is_code(name: str, folder: Path) -> bool:
    path = folder / name
    is_file = os.path.isfile(path)  # noqa: PTH113, since pathlib's raises for a word too long to be a name
    return is_file and (path.suffix.lower() in _SCRIPTS or os.access(path, os.X_OK))


def _hash_of_installed(program: str) -> str:
    """Returns the hash of a program on the PATH."""
    path = shutil.which(program)
    if not path:
        raise InputError(f"found no program {program!r} on the PATH; for one beside the suite, write ./{program}")
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _status_text(status: int) -> str:
    if status < 0:
        return f"signal {-status} ({signal.strsignal(-status)})"
    return f"exit status {status}"
