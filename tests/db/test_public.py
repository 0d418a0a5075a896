"""What of a run may be shared."""

import json

from mlgcp.db.public import public_settings


def test_settings_that_differ_only_in_a_path_still_differ():
    one, other = (public_settings(json.dumps({"limits/gap": 1, "workdir": f"/{name}/tmp"})) for name in "ab")
    assert one != other and public_settings(one) == one and json.loads(one)["limits/gap"] == 1
