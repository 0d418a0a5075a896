"""Reading a million edges, beside Python's own CSV reader passing over the same rows."""

import csv
import json
import tempfile
import time
from pathlib import Path

import numpy as np

from mlgcp.graphs.formats import read_graphs


def measure(_: Path | None) -> None:
    rows = np.random.RandomState(0).randint([100_000, 100_000, 5000], size=(1_000_000, 3)).tolist()
    texts = {
        "csv": "source,target,label\n" + "".join(f"v{u},v{v},l{label}\n" for u, v, label in rows),
        "edges": "".join(f"{label} {u} {v} 1\n" for u, v, label in rows),
        "json": json.dumps({"links": [{"source": u, "target": v, "label": label} for u, v, label in rows]}),
        "gml": "graph [\n" + "".join(f'edge [ source {u} target {v} label "{label}" ]\n' for u, v, label in rows) + "]",
        "graphml": '<graphml><key id="d" attr.name="label"/><graph>\n'
        + "".join(f'<edge source="{u}" target="{v}"><data key="d">{label}</data></edge>\n' for u, v, label in rows)
        + "</graph></graphml>",
    }
    del rows
    start = time.perf_counter()
    sum(map(len, csv.reader(texts["csv"].splitlines())))
    floor = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        for suffix, text in texts.items():
            (path := Path(folder, f"million.{suffix}")).write_text(text)
            start = time.perf_counter()
            read_graphs(path)
            seconds = time.perf_counter() - start
            print(f"{suffix}: {seconds:.1f} s, {seconds / floor:.0f}× a bare CSV pass", flush=True)
