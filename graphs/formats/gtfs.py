"""A GTFS transit feed. Consecutive stops of a trip are an edge, and its route is the label."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import PurePosixPath

from graphs.errors import InputError
from graphs.formats import source
from graphs.formats.archive import Members
from graphs.formats.network import Network
from graphs.limits import check_lines


def is_feed(members: Members) -> bool:
    return {PurePosixPath(name).name for name in members} >= {"trips.txt", "stop_times.txt"}


def parse_feed(members: Members) -> Network:
    files = {PurePosixPath(name).name: read for name, read in members.items()}
    if sum(name.endswith("stop_times.txt") for name in members) > 1:
        raise InputError("the zip file holds several feeds; zip one of them alone")
    route_of = dict(_rows(files, "trips.txt", "trip_id", "route_id"))
    trips = defaultdict(list)
    for trip, stop, sequence in _rows(files, "stop_times.txt", "trip_id", "stop_id", "stop_sequence"):
        if trip not in route_of or not sequence.isdecimal() or len(sequence) > 18:
            raise InputError(
                f"stop_times.txt: trip {trip!r} is not in trips.txt, or has the stop_sequence {sequence!r}"
            )
        if stop:
            trips[trip].append((int(sequence), stop))
    hops = {(u, v, route_of[trip]): None for trip, stops in trips.items() for (_, u), (_, v) in pairwise(sorted(stops))}
    network = Network(edges=[(u, v, {"route_id": route}, None) for u, v, route in hops], directed=True)
    network.vertices = {stop: None for hop in hops for stop in hop[:2]}
    if "stops.txt" in files:
        for stop, x, y in _rows(files, "stops.txt", "stop_id", "stop_lon", "stop_lat"):
            if stop in network.vertices:
                network.add_vertex(stop, {"x": x, "y": y})
    return network


def _rows(files: Members, name: str, *columns: str) -> Iterator[list[str]]:
    check_lines(text := source.decode(files[name]())[0])
    try:
        rows = csv.reader(io.StringIO(text))
        header = [cell.strip() for cell in next(rows, [])]
        positions = [header.index(column) for column in columns]
        for row in filter(any, rows):
            yield [row[i].strip() if i < len(row) else "" for i in positions]
    except (ValueError, csv.Error):
        raise InputError(f"{name} must be CSV with the columns {', '.join(columns)}") from None
