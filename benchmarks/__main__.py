"""Runs the parts of `make benchmark`. Each part is a module with a function `measure`."""

import importlib
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mlgcp.experiments.provenance import machine


class Part(StrEnum):
    START = "start"
    SOLVER = "solver"
    TUNING = "tuning"
    ENGINES = "engines"
    ABLATION = "ablation"
    RISKS = "risks"
    RUNNER = "runner"
    DASHBOARD = "dashboard"
    READING = "reading"


def main(
    parts: Annotated[list[Part] | None, typer.Argument(help="Default: all.")] = None,
    data: Annotated[
        Path | None, typer.Option(envvar="MLGCP_TEST_DATA", help="Has cerulli/, cases/ and risks/.")
    ] = None,
) -> None:
    print("{cpu}, {cores} cores, {system}".format(**machine()))
    for part in parts or Part:
        print(f"\n## {part}", flush=True)
        importlib.import_module(f"benchmarks.{part}").measure(data)


typer.run(main)
