"""Suites, planning what is missing, and running it on workers."""
