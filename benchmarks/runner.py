"""Measures what a whole `mlgcp run` costs beyond its solves."""

import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.start import floor_seconds, timed
from benchmarks.synthetic import fill_with_invented_runs
from mlgcp.db.queries import load_runs

ROUNDS = 15


def measure(data: Path | None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        suite = folder / "sizes.toml"
        suite.write_text('methods = "contract"\ninstances = [{ generator = "random", vertices = [50, 100, 200] }]')
        arguments = ["paper", "--instances", str(data.resolve()), "--methods", "contract"] if data else [str(suite)]
        _timed(folder / "warm.duckdb", "quick", "--methods", "contract")
        rounds = [_timed(folder / f"{i}.duckdb", *arguments) for i in range(ROUNDS)]
        runs = load_runs(folder / "0.duckdb")
        _say(f"{len(runs)} runs into an empty database, with {runs.seconds.sum():.1f} s of solving", rounds)

        database = folder / "cached.duckdb"
        suite, count = fill_with_invented_runs(database, 10_000)
        _say(f"{count:,} cached runs", [_timed(database, str(suite)) for _ in range(ROUNDS)])


def _timed(database: Path, *arguments: str) -> tuple[float, float]:
    """Returns the seconds of one `mlgcp run`, and of importing NumPy and networkx straight after it."""
    seconds = timed([sys.executable, "-m", "mlgcp", "run", *arguments, "--db", database])
    return seconds, floor_seconds()


def _say(what: str, rounds: list[tuple[float, float]]) -> None:
    """Each round has its own ratio, since a virtual machine's speed changes from one round to the next."""
    seconds = median(run for run, _ in rounds)
    ratios = [run / imports for run, imports in rounds]
    spread = f"{min(ratios):.1f}× to {max(ratios):.1f}×"
    print(f"{what}: {seconds:.1f} s, {median(ratios):.1f}× the import of NumPy and networkx ({spread})")
