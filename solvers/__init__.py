"""Formulations, engines, the contraction method and the checker. Knows no database."""
