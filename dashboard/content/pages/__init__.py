"""A module for each page, which puts its notes, tables and charts in order. `registry.py` lists the pages."""
