"""These modules write blocks as text, HTML, LaTeX or CSV."""
