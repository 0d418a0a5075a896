"""The kinds of method: a formulation, CONTRACT, and a user's function or command."""
