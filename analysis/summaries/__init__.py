"""Computes the figures of a selection: standings, group means, curves and the gain from tuning."""
