"""Reads a GTFS transit feed. Consecutive stations of a trip are an edge, and the trip's route is the label."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.files import source
from mlgcp.graphs.formats.files.archive import Members
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.limits import check_lines

_WALKS = ("transfers.txt", "pathways.txt")


class _Stop(NamedTuple):
    name: str = ""
    parent: str = ""
    longitude: str = ""
    latitude: str = ""


def is_feed(members: Members) -> bool:
    """Says whether a zip's files are those of a feed, whole or not."""
    names = {PurePosixPath(name).name for name in members}
    return "stop_times.txt" in names or names >= {"trips.txt", "stops.txt"}


def parse_feed(members: Members) -> Network:
    """Returns the feed's network, in which a platform counts as its `parent_station`."""
    if sum(PurePosixPath(name).name == "stop_times.txt" for name in members) > 1:
        raise InputError("the zip file holds several feeds; zip one of them alone")
    files = {PurePosixPath(name).name: read for name, read in members.items()}
    network = Network(directed=True)
    route_of = _routes(files)
    stops = _stops(files)
    trips = _trips(files, route_of, network)
    served: set[str] = set()
    for calls in trips.values():
        served.update(calls.values())
    served.discard("")
    station_of = {stop: _station(stop, stops) for stop in sorted(served)}

    hops: dict[tuple[str, str, str], None] = {}
    for trip, calls in trips.items():
        stations = [station_of[stop] for _, stop in sorted(calls.items()) if stop]
        for u, v in pairwise(stations):
            hops[u, v, route_of[trip]] = None
    network.edges = [(u, v, {"route_id": route}, None) for u, v, route in hops]
    for station in dict.fromkeys(chain.from_iterable((u, v) for u, v, _ in hops)):
        stop = stops.get(station, _Stop())
        network.add_vertex(station, {"x": stop.longitude, "y": stop.latitude})
        network.captions[station] = stop.name

    platforms = sum(stop != station for stop, station in station_of.items())
    if platforms:
        network.notes.append(f"counted {platforms:,} platform(s) as their parent_station")
    unused = sum(not stop.parent and name not in network.vertices for name, stop in stops.items())
    if unused:
        network.passed_over.add(f"{unused:,} stop(s) that no trip joins to another")
    for name in _WALKS:
        if name in files:
            network.passed_over.add(f"the walks in {name}")
    return network


def _routes(files: Members) -> dict[str, str]:
    """Returns each trip's route."""
    route_of: dict[str, str] = {}
    for line, (trip, route) in _rows(files, "trips.txt", ["trip_id", "route_id"]):
        if route_of.setdefault(trip, route) != route:
            raise InputError(f"trips.txt, line {line}: trip {trip!r} has a second route_id; give each trip its own id")
    return route_of


def _stops(files: Members) -> dict[str, _Stop]:
    """Returns the stops by their ids. A feed without stops.txt has none."""
    stops: dict[str, _Stop] = {}
    if "stops.txt" not in files:
        return stops
    optional = ["stop_name", "parent_station", "stop_lon", "stop_lat"]
    for line, (name, *cells) in _rows(files, "stops.txt", ["stop_id"], optional):
        stop = _Stop(*cells)
        if stops.setdefault(name, stop).parent != stop.parent:
            raise InputError(f"stops.txt, line {line}: stop {name!r} has a second parent_station; keep one")
    return stops


def _trips(files: Members, route_of: dict[str, str], network: Network) -> dict[str, dict[int, str]]:
    """Returns each trip's stops by their stop_sequence. A call at an area, which has no stop, is the empty text."""
    trips: dict[str, dict[int, str]] = defaultdict(dict)
    for line, (trip, stop, sequence) in _rows(files, "stop_times.txt", ["trip_id", "stop_id", "stop_sequence"]):
        if trip not in route_of:
            raise InputError(f"stop_times.txt, line {line}: trip {trip!r} is not in trips.txt; add it there")
        if not sequence.isdecimal() or len(sequence) > 18:
            raise InputError(f"stop_times.txt, line {line}: the stop_sequence {sequence[:40]!r} is not a whole number")
        if trips[trip].setdefault(int(sequence), stop) != stop:
            raise InputError(
                f"stop_times.txt, line {line}: trip {trip!r} has the stop_sequence {sequence} twice, "
                "so the order of its stops is not known; number them anew"
            )
        if not stop:
            network.passed_over.add("the rows of stop_times.txt that have no stop_id")
    return trips


def _station(stop: str, stops: dict[str, _Stop]) -> str:
    """Returns the stop's topmost parent. A boarding area belongs to a platform, and the platform to a station."""
    seen = {stop}
    while stop in stops and stops[stop].parent not in ("", stop):
        stop = stops[stop].parent
        if stop in seen:
            raise InputError(f"stops.txt: the parent_station of {stop!r} leads back to it; leave a station's empty")
        seen.add(stop)
    return stop


def _rows(
    files: Members, name: str, required: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[tuple[int, list[str]]]:
    """Yields each row's line and its cells in the named columns. An optional column that is absent is empty."""
    if name not in files:
        raise InputError(f"this GTFS feed has no {name}; zip the whole feed")
    text, _ = source.decode(files[name]())
    check_lines(text)
    reader = csv.reader(io.StringIO(text), skipinitialspace=True)
    rows = filter(any, reader)
    try:
        header = [cell.strip() for cell in next(rows, [])]
        if missing := [column for column in required if column not in header]:
            raise InputError(f"{name} has no column {missing[0]}; it must be CSV with {', '.join(required)}")
        positions = [header.index(column) if column in header else -1 for column in (*required, *optional)]
        line = reader.line_num
        for row in rows:
            spans_lines = reader.line_num > line + 1
            if spans_lines and _swallowed_rows(row, len(header)):
                raise InputError(f"{name}, line {line + 1}: a quote is never closed; fix that line")
            line = reader.line_num
            yield line, [row[i].strip() if 0 <= i < len(row) else "" for i in positions]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}; fix that line") from None


def _swallowed_rows(row: list[str], width: int) -> bool:
    """Whether some cell has, after its first line, as many commas as a whole row."""
    return any(cell.partition("\n")[2].count(",") >= width - 1 for cell in row)
