"""Compares our runs with the paper's figures, and tests its conclusions."""
