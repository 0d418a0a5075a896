"""PyArrow imports pandas only to ask whether a list is a data frame. That is a seventh of a short `mlgcp run`."""

import sys

import pyarrow as pa


class _Absent:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def forgo_pandas() -> None:
    """It asks once, so it is told that there is none. `import pandas` and `to_pandas` still work afterwards."""
    sys.meta_path.insert(0, absent := _Absent())
    try:
        pa.array([0])
    finally:
        sys.meta_path.remove(absent)
