"""This method is a command, which could be in any language.

It cuts off one vertex, and prints each cheaper cut as it finds it.
"""

import csv
import json
import math
import os
import sys
from collections import defaultdict
from pathlib import Path

costs_at: dict[str, dict[str, float]] = defaultdict(dict)
with Path(sys.argv[1]).open(encoding="utf-8", newline="") as file:
    for edge in csv.DictReader(file):
        for end in (edge["source"], edge["target"]):
            costs_at[end][edge["label"]] = float(edge["cost"])

source = os.environ["MLGCP_SOURCE"]
target = os.environ["MLGCP_TARGET"]
# Both are empty unless the cut must separate two given vertices.
candidates = [source, target] if source else list(costs_at)
best = math.inf
for vertex in candidates:
    cost = sum(costs_at[vertex].values())
    if cost < best:
        best = cost
        print(json.dumps({"labels": list(costs_at[vertex])}), flush=True)
