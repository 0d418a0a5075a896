"""Times the reading of a million edges, beside Python's own CSV reader passing over the same rows."""

import csv
import json
import tempfile
import time
from pathlib import Path

import numpy as np

from mlgcp.graphs.formats import read_graphs


def measure(_: Path | None) -> None:
    texts = _million_edges()
    start = time.perf_counter()
    sum(map(len, csv.reader(texts["csv"].splitlines())))
    floor = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        for suffix, text in texts.items():
            path = Path(folder, f"million.{suffix}")
            path.write_text(text)
            start = time.perf_counter()
            read_graphs(path)
            seconds = time.perf_counter() - start
            print(f"{suffix}: {seconds:.1f} s, {seconds / floor:.0f}× a bare CSV pass")


def _million_edges() -> dict[str, str]:
    """Returns the same random graph in each format, by the format's file ending."""
    rows = np.random.RandomState(0).randint([100_000, 100_000, 5000], size=(1_000_000, 3)).tolist()

    def lines(template: str) -> str:
        return "".join(template.format(u=u, v=v, label=label) for u, v, label in rows)

    gml_edges = lines('edge [ source {u} target {v} label "{label}" ]\n')
    graphml_edges = lines('<edge source="{u}" target="{v}"><data key="d">{label}</data></edge>\n')
    return {
        "csv": "source,target,label\n" + lines("v{u},v{v},l{label}\n"),
        "edges": lines("{label} {u} {v} 1\n"),
        "json": json.dumps({"links": [{"source": u, "target": v, "label": label} for u, v, label in rows]}),
        "gml": f"graph [\n{gml_edges}]",
        "graphml": f'<graphml><key id="d" attr.name="label"/><graph>\n{graphml_edges}</graph></graphml>',
    }
