"""Compiled searches for violated rows."""
