"""Our packages have common names, and a user's `solvers.py` or `db.py` may stand before them on the path."""

import logging
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

_NAMES = ("graphs", "solvers", "db", "experiments", "risks", "dashboard")


def claim_names() -> None:
    root = Path(__file__).resolve().parents[1]
    for name in _NAMES:
        if not (ours := PathFinder.find_spec(name, [str(root)])) or not ours.loader:
            continue
        if loaded := sys.modules.get(name):
            if not _is(getattr(loaded, "__file__", None), ours.origin):
                raise ImportError(
                    f"mlgcp has a package named {name}, but {getattr(loaded, '__file__', None) or 'another'} "
                    "has been imported under that name; rename your file or folder"
                )
        elif (first := PathFinder.find_spec(name)) and not _is(first.origin, ours.origin):
            sys.modules[name] = module_from_spec(ours)
            ours.loader.exec_module(sys.modules[name])
            if first.origin:
                logging.getLogger("mlgcp").warning(
                    "`import %s` now means mlgcp's package, not %s; rename that to import it.", name, first.origin
                )


def _is(file: str | None, ours: str | None) -> bool:
    return bool(file and ours) and Path(str(file)).resolve() == Path(str(ours)).resolve()
