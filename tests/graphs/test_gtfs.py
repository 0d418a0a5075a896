"""A transit feed gives the stations that its trips join, or a refusal that names the file and the cause."""

import io
import zipfile

import pytest

import mlgcp
from mlgcp.graphs import limits
from mlgcp.graphs.errors import InputError
from tests.graphs.test_formats import read  # noqa: F401

TRIPS = "route_id,trip_id\nred,r1\nblue,b1\n"
TIMES = "trip_id,stop_id,stop_sequence\nr1,a,1\nr1,b,2\nr1,c,10\nb1,c,1\nb1,a,2\n"
TRIANGLE = {("a", "b", "red"), ("b", "c", "red"), ("a", "c", "blue")}


@pytest.fixture
def feed(read):  # noqa: F811
    def feed(folder="", **changes):
        """Reads the triangle's feed, with some files replaced, added or, if None, left out."""
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name, text in ({"trips": TRIPS, "stop_times": TIMES} | changes).items():
                if text is not None:
                    archive.writestr(f"{folder}{name}.txt", text)
        return read(data.getvalue(), "feed.zip")

    return feed


def hops(graph):
    return {(graph.vertices[u], graph.vertices[v], graph.labels[label]) for u, v, label in graph.edges}


def test_stops_follow_their_sequence_as_numbers_and_not_the_order_of_rows(feed):
    header, *rows = TIMES.splitlines()
    assert hops(feed(stop_times="\n".join([header, *reversed(rows)]))) == TRIANGLE


def test_a_feed_reads_alike_however_it_was_saved(feed):
    assert hops(feed(folder="city/")) == TRIANGLE
    assert hops(feed(stop_times="\ufeff" + TIMES.replace("\n", "\r\n\r\n").replace(",", " , "))) == TRIANGLE
    assert hops(feed(stop_times=TIMES + "r1,b,2\n")) == TRIANGLE


def test_platforms_and_boarding_areas_belong_to_their_station(feed):
    stops = "stop_id,parent_station,stop_lon,stop_lat\na,,8,50\nb,,,\nc,,,\nc1,c,,\na1,a,9,51\ndoor,a1,,\n"
    graph = feed(stops=stops, stop_times=TIMES.replace("b1,c", "b1,c1").replace("b1,a", "b1,door"))
    assert hops(graph) == TRIANGLE
    assert graph.places == {"a": (8, 50)}
    assert "counted 2 platform(s) as their parent_station" in graph.notes


def test_what_gives_no_edge_is_reported(feed):
    graph = feed(stops="stop_id\na\nb\nc\nclosed\n", stop_times=TIMES + "r1,,5\n", transfers="from_stop_id\n")
    assert hops(graph) == TRIANGLE
    for part in ("1 stop(s) that no trip joins", "no stop_id", "transfers.txt"):
        assert part in "; ".join(graph.notes)


def test_stops_of_one_name_are_named_as_the_cause_of_a_disconnected_feed(feed):
    stops = "stop_id,stop_name\na,Ash\nb,Market\nc,Market\nd,Dale\n"
    graph = feed(stops=stops, stop_times="trip_id,stop_id,stop_sequence\nr1,a,1\nr1,b,2\nb1,c,1\nb1,d,2\n")
    assert "both are called 'Market'" in graph.notes[-1]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"stop_times": TIMES + "r1,d,2\n"}, "line 7: trip 'r1' has the stop_sequence 2 twice"),
        ({"stop_times": TIMES + "r1,d,last\n"}, "line 7: the stop_sequence 'last' is not a whole number"),
        ({"stop_times": TIMES + "g1,d,1\n"}, "line 7: trip 'g1' is not in trips.txt"),
        ({"stop_times": "trip_id,stop_id\nr1,a\n"}, "stop_times.txt has no column stop_sequence"),
        ({"stop_times": "trip_id,stop_id,stop_sequence\nr1,a,1\n"}, "no edges"),
        ({"stop_times": TIMES.replace("r1,b,2", 'r1,b,2,"to town')}, "line 3: a quote is never closed"),
        ({"trips": TRIPS + "green,r1\n"}, "line 4: trip 'r1' has a second route_id"),
        ({"trips": None}, "has no trips.txt"),
        ({"stops": "stop_id,parent_station\na,b\nb,a\n"}, "parent_station of 'a' leads back"),
        ({"stops": "stop_id,parent_station\na,x\na,y\n"}, "second parent_station"),
        ({"other/stop_times": TIMES}, "several feeds"),
    ],
)
def test_a_broken_feed_is_refused_with_the_cause(feed, changes, cause):
    with pytest.raises(InputError, match=cause):
        feed(**changes)


def test_a_feed_obeys_the_limit_on_lines(feed, monkeypatch):
    monkeypatch.setitem(limits.MAX_COUNTS, "lines", 4)
    with pytest.raises(InputError, match="lines is over the limit"):
        feed()


def test_a_real_feed(data):
    graph = mlgcp.read(data / "networks/cairns_gtfs.zip")
    assert (graph.n, len(graph.edges), len(graph.labels)) == (416, 1111, 22)
    assert mlgcp.solve(graph).objective == 1
