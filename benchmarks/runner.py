"""What the runner costs beyond the solves, and how long planning takes."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.synthetic import fill_with_invented_runs
from db.queries import load_runs
from experiments.plan import make_plan
from experiments.sources import Scope
from experiments.suite import load_suite


def measure(data: Path | None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (suite := folder / "sizes.toml").write_text(
            'methods = "contract"\ninstances = [{ generator = "random", vertices = [50, 100, 200] }]'
        )
        arguments = ["paper", "--instances", str(data), "--methods", "contract"] if data else [str(suite)]
        _timed(folder / "warm.duckdb", "quick", "--methods", "contract")
        for workers in (1, 2):
            database = folder / f"{workers}.duckdb"
            seconds = _timed(database, *arguments, "--workers", str(workers))
            runs = load_runs(database)
            overhead = (seconds - runs.seconds.sum() / workers) / len(runs)
            print(f"{len(runs)} runs, {workers} worker(s): {seconds:.1f} s in all, {overhead * 1e3:.1f} ms extra a run")

        database = folder / "cached.duckdb"
        suite, count = fill_with_invented_runs(database, 10_000)
        start = time.perf_counter()
        cached = make_plan(load_suite(str(suite))[0], Scope(folder)).cached(database)
        print(f"{len(cached):,} of {count:,} runs cached: {time.perf_counter() - start:.1f} s to plan, ", end="")
        print(f"{_timed(database, str(suite)):.1f} s for the whole command")


def _timed(database: Path, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "mlgcp", "run", *arguments, "--db", database], check=True, capture_output=True
    )
    return time.perf_counter() - start
