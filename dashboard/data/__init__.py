"""From the database to a selection of runs and its statistics."""
