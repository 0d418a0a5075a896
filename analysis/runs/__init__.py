"""Loads the stored runs, and says which form, version and machine each belongs to."""
