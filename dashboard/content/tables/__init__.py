"""The tables and cards from which pages are made."""
