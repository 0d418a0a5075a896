"""One file per formulation: a function from a connected graph to a `Model`. Keyword arguments are options."""
