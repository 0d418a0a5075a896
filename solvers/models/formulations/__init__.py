"""One file per formulation: a function from a connected graph to a `Model`. Its keyword arguments are its options.

The dashboard shows each file's `MATHEMATICS`, `IDEA` and `TUNING`. A file sets `TAKES_GROUPS` if its model is
also right where a link has several labels.
"""
