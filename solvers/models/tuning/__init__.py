"""The tuned forms, each in the file of its formulation's name, and the steering that drives their search.

The dashboard shows each file's `TUNING`.
"""
