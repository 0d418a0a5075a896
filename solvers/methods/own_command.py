"""A user's program, which reads a CSV file and prints JSON lines."""

import hashlib
import json
import os
import re
import selectors
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.edge_list import write_edge_list
from mlgcp.solvers.methods.base import Job, Method
from mlgcp.solvers.methods.own_answers import GRACE, outcome_of
from mlgcp.solvers.results.result import NO_LIMIT, Clock, Outcome

_PLACEHOLDER = re.compile(r"\{(graph|time_limit|seed|source|target|python)\}")
_SCRIPTS = {".py", ".sh", ".jar", ".jl", ".r", ".js", ".pl", ".rb", ".lua"}
_MOST_OUTPUT = 64 * 2**20


@dataclass(frozen=True)
class OwnCommand(Method):
    """A method that is a user's program. `words` is its command line, which is run in `folder`."""

    words: tuple[str, ...]
    folder: Path
    files: tuple[tuple[str, bytes], ...] = field(repr=False)
    """The programs and scripts among the words, as they were hashed, for a worker that has other ones or none."""
    installed: str = ""
    """The hashes of the programs that were found on the PATH."""

    @classmethod
    def named(cls, words: Any, folder: Path) -> "OwnCommand":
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

    def warm_up(self, job: Job) -> None:
        """Does nothing, since a program's start counts in its time."""

    def run(self, job: Job) -> Outcome:
        source = target = ""
        if job.graph.terminals:
            source, target = (str(job.graph.vertices[i]) for i in job.graph.terminals)
        environment = os.environ | {"MLGCP_SOURCE": source, "MLGCP_TARGET": target}

        with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as errors:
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
            with _in_a_group(words, cwd=folder, env=environment, stderr=errors) as process:
                lines, status = _listen(process, job.clock)
                seconds = job.clock.seconds
            if status:
                raise RuntimeError(f"the command ended with {_status_text(status)}{_last_words(errors)}")
        return outcome_of(job, _claims_in(lines), seconds, was_stopped=status is None)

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


@contextmanager
def _in_a_group(words: list[str], **how: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Runs the command in a process group of its own, and kills the whole group afterwards.

    The group's leader kills it once our end of its pipe closes, so it ends even if this process is killed.
    """
    with subprocess.Popen(["/bin/sh", "-c", "read _; kill -9 0"], stdin=subprocess.PIPE, process_group=0) as leader:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        with subprocess.Popen(words, process_group=leader.pid, **streams, **how) as process:
            try:
                yield process
            finally:
                os.killpg(leader.pid, signal.SIGKILL)
                process.kill()


def _listen(process: "subprocess.Popen[bytes]", clock: Clock) -> tuple[list[tuple[float, bytes]], int | None]:
    """Returns the lines that the process prints, with their times, and its exit status.

    The status is None if the process was still running at its limit.
    """
    assert process.stdout
    lines: list[tuple[float, bytes]] = []
    unfinished_line = b""
    size = 0
    deadline = clock.limit + min(GRACE, 0.1 + clock.limit / 10)
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ)
        while clock.seconds < deadline:
            status = process.poll()  # Before the read, so that nothing it wrote is missed. Its children may write on.
            has_ended = status is not None
            is_readable = bool(selector.select(0 if has_ended else 0.02))
            chunk = os.read(process.stdout.fileno(), 2**20) if is_readable else b""

            size += len(chunk)
            if size > _MOST_OUTPUT:
                raise RuntimeError(f"the command printed more than {_MOST_OUTPUT // 2**20} MB")
            *whole_lines, unfinished_line = (unfinished_line + chunk).split(b"\n")
            lines += [(clock.seconds, line) for line in whole_lines]

            if has_ended and not chunk:
                lines.append((clock.seconds, unfinished_line))
                return lines, status
            if is_readable and not chunk:
                # The process has closed its output, so `select` no longer waits.
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
    return lines, None


def _claims_in(lines: list[tuple[float, bytes]]) -> list[tuple[float, Any]]:
    """Returns the JSON objects and lists among the lines, with their times."""
    claims = []
    for moment, line in lines:
        opening = line.lstrip()[:1]
        if opening not in (b"{", b"["):
            continue
        try:
            claims.append((moment, json.loads(line)))
        except ValueError:
            # A line like `[info] started` was not meant for us, but one that opens an object was.
            if opening == b"{":
                raise RuntimeError(f"the command printed a line that is not valid JSON: {line[:80]!r}") from None
    return claims


def _status_text(status: int) -> str:
    if status < 0:
        return f"signal {-status} ({signal.strsignal(-status)})"
    return f"exit status {status}"


def _last_words(errors: IO[bytes]) -> str:
    """Returns a colon and the end of the last line on the command's stderr, or nothing if that is empty."""
    size = errors.seek(0, os.SEEK_END)
    errors.seek(max(0, size - 2000))
    lines = errors.read().decode(errors="replace").strip().splitlines()
    return f": {lines[-1][-300:]}" if lines else ""
