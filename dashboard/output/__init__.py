"""Blocks as text, HTML, LaTeX or CSV."""
