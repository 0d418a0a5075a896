"""The results as a static site, built from the dashboard's own blocks."""
