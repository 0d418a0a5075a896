import http.client
from urllib.parse import urlsplit

import pytest

from benchmarks.browser import served
from mlgcp.dashboard.ui.server import is_writable
from tests.helpers import store, task

pytestmark = pytest.mark.slow


def connects(address, name):
    """Whether the server that the test started upgrades a connection that claims this name."""
    port = urlsplit(address).port
    headers = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}", "Connection": "Upgrade"}
    headers |= {"Upgrade": "websocket", "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="}
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status == 101
    finally:
        connection.close()


@pytest.mark.parametrize("options", [[], ["--read-only"]])
def test_only_a_read_only_dashboard_answers_to_other_names(database, options):
    store(database, (task(), {}))
    with served(database, *options) as address:
        assert all(connects(address, name) for name in ("localhost", "127.0.0.1", "[::1]"))
        assert connects(address, "lab.example") == bool(options)


def test_any_host_but_loopback_is_read_only():
    hosts = ["127.0.0.1", "::1", "localhost", "0.0.0.0", "lab"]
    assert [host for host in hosts if is_writable(host, read_only=False)] == ["127.0.0.1", "::1", "localhost"]
