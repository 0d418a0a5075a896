"""Runs the parts of `make benchmark`. Each part is a module with a function `measure`."""

import importlib
import sys
from pathlib import Path
from typing import Annotated

import typer

from mlgcp.experiments.provenance import machine
from mlgcp.graphs.errors import one_of

PARTS = ("start", "solver", "tuning", "eacg", "engines", "ablation", "risks", "runner", "dashboard", "reading")


def main(
    parts: Annotated[list[str] | None, typer.Argument(help=f"Of {', '.join(PARTS)}. Default: all.")] = None,
    data: Annotated[
        Path | None, typer.Option(envvar="MLGCP_TEST_DATA", help="The folder with the benchmark instances.")
    ] = None,
) -> None:
    chosen = [one_of("part", part, PARTS) for part in parts or PARTS]
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    print("{cpu}, {cores} cores, {system}".format(**machine()))
    for part in chosen:
        print(f"\n## {part}")
        importlib.import_module(f"benchmarks.{part}").measure(data)


typer.run(main)
