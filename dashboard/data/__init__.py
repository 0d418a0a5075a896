"""These modules read the database, select the runs that a view compares, and compute their statistics."""
