"""These size limits, far above real networks, stop a hostile or mistaken file before it fills memory."""

from mlgcp.graphs.errors import InputError

MAX_BYTES = 256 * 2**20
"""The most bytes that one file may hold once it is unpacked."""

MAX_COST = 1e100
"""The highest cost of a label. Below it, sums and products of costs stay finite."""

MAX_COUNTS = {
    "vertices": 5_000_000,
    "labels": 5_000_000,
    "edges": 10_000_000,
    "lines": 10_000_000,
    "JSON objects and lists": 20_000_000,
    "matrix entries": 50_000_000,
}


def check_count(what: str, count: int) -> None:
    if count > MAX_COUNTS[what]:
        raise InputError(f"{count:,} {what} is over the limit of {MAX_COUNTS[what]:,}")


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MB once unpacked")


def check_lines(text: str) -> None:
    check_count("lines", text.count("\n"))
