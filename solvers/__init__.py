"""Finds a graph's cheapest cut, and checks it. Start with `solve.py`; docs/architecture.md has a map of the rest."""
