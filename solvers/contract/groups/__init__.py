"""Exact search by paths, for links with several labels and for questions about sites."""
