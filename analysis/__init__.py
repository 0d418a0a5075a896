"""What the stored runs show. Nothing here draws a chart or words a verdict.

A `View` (view.py) chooses runs from the `Catalog` (catalog.py), which gives a `Selection` (selection.py). The rules
by which its series are judged, and all their thresholds, are in rules.py.
"""
