"""Applies a view's filters to the stored runs. The result is a `Selection`, which is divided into series."""
