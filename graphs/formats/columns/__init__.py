"""Decides which columns of the records are the source, the target, the label and the cost."""
