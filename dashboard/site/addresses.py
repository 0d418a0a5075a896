"""The names of a site's files. Each follows only from what its page shows, so publishing again keeps it."""

import hashlib
import re
from typing import Any

from mlgcp.graphs.density import density_name

_LONGEST = 40


def slug(name: str) -> str:
    """Returns a name that is safe in a path and a URL. One that had to change gets a hash, so that no two collide."""
    plain = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:_LONGEST]
    is_reserved_on_windows = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain)
    if plain == name and not is_reserved_on_windows:
        return plain
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return f"{plain}_{digest}"


def suite_folder(suite: str) -> str:
    return f"suites/{slug(suite)}"


def view_file(name: str) -> str:
    return f"views/{slug(name)}.html"


def page_file(methods: str, engine: str, page: str) -> str:
    """Returns a name such as `tuned-cplex-tables.html`."""
    return f"{methods}-{slug(engine)}-{page}.html"


def group_file(methods: str, run: Any) -> str:
    """Returns the name of the page of this run's group, such as `tuned-random-n50-l25-md.html`."""
    return f"{methods}-{slug(run.family)}-n{run.vertices}-l{run.labels}-{density_name(run.density)}.html"
