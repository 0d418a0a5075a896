"""Exact search by paths, in plain Python: for questions about sites, and for sparse networks with shared ducts."""
