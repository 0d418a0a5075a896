"""Parses the graph formats, such as GraphML, JSON and Pajek, into records."""
