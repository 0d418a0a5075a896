"""Failure analysis: all cuts, the worst case, and each site's exposure. Knows no database."""
