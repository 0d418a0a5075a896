"""Warns when publishing again has removed pages that colleagues may have links to, and says how to keep them."""

import shlex
from collections.abc import Collection

from mlgcp.dashboard.site.addresses import suite_folder
from mlgcp.dashboard.site.contents import Site
from mlgcp.text import counted, listing


def lost_pages_text(site: Site, earlier: Collection[str], now: Collection[str]) -> str:
    """Returns the warning or nothing, given the paths of the earlier site's files and of this one's."""
    pages = sorted(path for path in earlier if path.endswith(".html"))
    lost = [path for path in pages if path not in now]
    if not lost:
        return ""
    parts = [
        f"Warning: this site lacks {len(lost):,} of the earlier one's {counted(len(pages), 'page')}, so links to them "
        f"no longer work: {listing(lost, 3)}."
    ]
    options = []
    for suite in site.catalog.suites:
        if not any(path.startswith(f"{suite_folder(suite)}/") for path in lost):
            continue
        held = set(site.catalog.runs_of(suite).owner.unique())
        if suite in site.suites:
            for owner in sorted(held.difference(site.shown[suite].owner.unique())):
                parts.append(f"In the suite {suite}, other runs have replaced the {owner} ones.")
                options.append(f"--include {owner}")
        elif held:
            parts.append(f"The suite {suite} is no longer published.")
            options.append(shlex.join(["--suite", suite]))
    if options:
        parts.append(f"To keep those pages, publish again and add {' '.join(dict.fromkeys(options))}.")
    else:
        parts.append(
            "The suites no longer show those runs, or the views were deleted. To keep those pages, restore what they "
            "showed and publish again. Publishing into a new folder always leaves an earlier site as it is."
        )
    return " ".join(parts)
