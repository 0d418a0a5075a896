"""The tuned forms, each in the file of its formulation's name, and the steering that drives their search.

EAC-G is here too, since it has only a steered form. The dashboard shows each file's `TUNING`.
"""
