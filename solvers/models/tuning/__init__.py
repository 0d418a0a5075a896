"""How the tuned forms drive their models: what to branch on, what a branch implies, and which rows to add."""
