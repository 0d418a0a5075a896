"""A command: cut off one vertex, and print each cheaper one as it is found. Any language would do."""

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

terminals = [os.environ["MLGCP_SOURCE"], os.environ["MLGCP_TARGET"]]
best = math.inf
for vertex in terminals if terminals[0] else costs_at:
    if (cost := sum(costs_at[vertex].values())) < best:
        best = cost
        print(json.dumps({"labels": list(costs_at[vertex])}), flush=True)
