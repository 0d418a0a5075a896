"""One file per formulation: a function from a connected graph to a `Model`. Its keyword arguments are its options.

Numbers such as (15) are those of the paper's equations. The arrays `i`, `j` and `label` have an entry for each edge, so
a comparison of them is a constraint for each edge.

The dashboard shows each file's `MATHEMATICS` and `IDEA`. A file sets `TAKES_GROUPS` if its model is also right where a
link has several labels.
"""
