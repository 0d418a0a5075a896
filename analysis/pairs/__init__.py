"""Compares two series on the instances that both ran."""
