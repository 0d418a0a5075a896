"""What the stored runs show. Nothing here draws a chart or words a verdict.

`runs/` loads all runs, and `views/` selects those that a page asks for. `summaries/`, `pairs/` and `paper/` compute
figures from that selection. They take the rules for a win, and every threshold, from `rules.py`.
"""
