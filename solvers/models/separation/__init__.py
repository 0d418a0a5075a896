"""Compiled searches for violated constraints."""
