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
class Command(Method):
    words: tuple[str, ...]
    folder: Path
    files: tuple[tuple[str, bytes], ...] = field(repr=False)
    """The program and its scripts, as they were hashed, for a worker that has other ones or none."""
    installed: str = ""
    """The hash of a program that was found on the PATH."""

    @classmethod
    def named(cls, words: Any, folder: Path) -> "Command":
        if not isinstance(words, list) or not words or not all(isinstance(word, str) for word in words):
            raise InputError(
                f'`command` is a list of words, as in ["./vns", "{{graph}}"], not {words!r}; no shell runs'
            )
        folder, program = folder.resolve(), words[0]
        scripts = [word for word in words[1:] if Path(word).suffix.lower() in _SCRIPTS and (folder / word).is_file()]
        installed = ""
        if "/" in program:
            if not (folder / program).is_file() or not os.access(folder / program, os.X_OK):
                raise InputError(f"{folder / program} is not an executable file; build it, or run chmod +x on it")
            scripts.insert(0, program)
        elif program != "{python}":
            if not (found := shutil.which(program)):
                raise InputError(
                    f"found no program {program!r} on the PATH; for one beside the suite, write ./{program}"
                )
            installed = hashlib.sha256(Path(found).read_bytes()).hexdigest()
        return cls(tuple(words), folder, tuple((name, (folder / name).read_bytes()) for name in scripts), installed)

    @cached_property
    def fingerprint(self) -> dict[str, Any]:
        content = b"\0".join([*map(str.encode, (*self.words, self.installed)), *(data for _, data in self.files)])
        return {"command": Path(self.words[0]).name, "sha256": hashlib.sha256(content).hexdigest()[:16]}

    def warm_up(self, job: Job) -> None:
        """A program's start counts in its time."""

    def run(self, job: Job) -> Outcome:
        graph = job.graph
        source, target = (str(graph.vertices[i]) for i in graph.terminals) if graph.terminals else ("", "")
        with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as errors:
            (file := Path(scratch, "graph.csv")).write_text(write_edge_list(graph, always_costs=True), "utf-8")
            values = {"graph": str(file), "time_limit": f"{min(job.clock.limit, NO_LIMIT):.10g}", "seed": str(job.seed)}
            values |= {"source": source, "target": target, "python": sys.executable}
            words = [_PLACEHOLDER.sub(lambda match: values[match[1]], word) for word in self.words]
            environment = os.environ | {"MLGCP_SOURCE": source, "MLGCP_TARGET": target}
            folder = self._folder(Path(scratch, "program"))
            job.clock.restart()
            with _in_a_group(words, cwd=folder, env=environment, stderr=errors) as process:
                lines, status = _listen(process, job.clock)
                seconds = job.clock.seconds
            if status:
                cause = f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exit status {status}"
                raise RuntimeError(f"the command ended with {cause}{_last_words(errors)}")
        claims = [(moment, _parsed(line)) for moment, line in lines if line.lstrip().startswith((b"{", b"["))]
        return outcome_of(job, [(at, claim) for at, claim in claims if claim is not None], seconds, status is None)

    def _folder(self, spare: Path) -> Path:
        with suppress(OSError):
            if self.folder.is_dir() and all((self.folder / name).read_bytes() == data for name, data in self.files):
                return self.folder
        spare.mkdir()
        for name, data in self.files:
            if not (copy := (spare / name).resolve()).is_relative_to(spare.resolve()):
                raise RuntimeError(f"{name} is missing here, or has changed since the suite was started")
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(data)
            copy.chmod(0o700)
        return spare


@contextmanager
def _in_a_group(words: list[str], **how: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """The group's leader kills it once our end of its pipe closes, so it ends even if this process is killed."""
    with subprocess.Popen(["/bin/sh", "-c", "read _; kill -9 0"], stdin=subprocess.PIPE, process_group=0) as leader:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        with subprocess.Popen(words, process_group=leader.pid, **streams, **how) as process:
            try:
                yield process
            finally:
                os.killpg(leader.pid, signal.SIGKILL)
                process.kill()


def _listen(process: "subprocess.Popen[bytes]", clock: Clock) -> tuple[list[tuple[float, bytes]], int | None]:
    """Its lines with their times, and its exit status, which is None if it was still running at its limit."""
    assert process.stdout
    lines, rest, size = list[tuple[float, bytes]](), b"", 0
    deadline = clock.limit + min(GRACE, 0.1 + clock.limit / 10)
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ)
        while clock.seconds < deadline:
            status = process.poll()  # Before the read, so that nothing it wrote is missed. Its children may write on.
            chunk = os.read(process.stdout.fileno(), 2**20) if selector.select(0.02 if status is None else 0) else None
            if (size := size + len(chunk or b"")) > _MOST_OUTPUT:
                raise RuntimeError(f"the command printed more than {_MOST_OUTPUT // 2**20} MB")
            *whole, rest = (rest + (chunk or b"")).split(b"\n")
            lines += [(clock.seconds, line) for line in whole]
            if not chunk and status is not None:
                return [*lines, (clock.seconds, rest)], status
            if chunk == b"":
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
    return lines, None


def _parsed(line: bytes) -> Any:
    """None for a line like `[info] started`, which was not meant for us."""
    try:
        return json.loads(line)
    except ValueError:
        if line.lstrip().startswith(b"{"):
            raise RuntimeError(f"the command printed a line that is not valid JSON: {line[:80]!r}") from None
        return None


def _last_words(errors: IO[bytes]) -> str:
    errors.seek(max(0, errors.seek(0, os.SEEK_END) - 2000))
    lines = errors.read().decode(errors="replace").strip().splitlines()
    return f": {lines[-1][-300:]}" if lines else ""
