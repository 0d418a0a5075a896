"""The labelled multigraph, its file formats and its generators."""
