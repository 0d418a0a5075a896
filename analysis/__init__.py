"""What the stored runs show. Nothing here draws a chart or words a verdict.

The `Catalog` (catalog.py) has all runs, and history.py gives those of one suite. A `View` (view.py) filters them
(filtering.py), which gives a `Selection` (selection.py) of some `Series` (series.py). The rules by which those are
judged, and all their thresholds, are in rules.py.
"""
