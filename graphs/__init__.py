"""This package has the labelled multigraph, its file formats and its generators."""
