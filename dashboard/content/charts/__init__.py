"""Each chart with its title and its note. `registry.py` lists them by key."""
